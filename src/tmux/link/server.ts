import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, readlinkSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { connectSilently, isJobOfConfig, takeFirstPlace } from './first-place';
import { commandArguments, type Command } from './quote';
import { parseTmuxVariable } from './socket-path';

const TIMEOUT_MS = 5000;
export const INSTALL_TMUX = 'install it with `sudo apt install tmux` or `brew install tmux`';

export interface Server {
  socket: string;
  /** The server's own program: a client of another version may hang. */
  binary: string;
  pid: number;
  version: string;
  /** It may still be loading its config; see first-place.ts. */
  mayBeLoading?: boolean;
}

export interface TmuxResult {
  stdout: string;
  /** Set when it failed. */
  error?: string;
  timedOut?: boolean;
}

export class NoServer extends Error {}
/** A server is running, but this tmux binary cannot talk to it. */
export class OtherVersion extends NoServer {}
export class NoAnswer extends Error {}

function execute(
  file: string,
  args: string[],
  input = '',
  timeout = TIMEOUT_MS,
): Promise<TmuxResult> {
  return new Promise((done) => {
    const options = { env: clientEnvironment(), maxBuffer: Infinity };
    const child = execFile(file, args, options, (error, stdout, stderr) => {
      clearTimeout(timer);
      done({ stdout, error: error ? stderr.trim() || error.message : undefined });
    });
    // A client hands its pipes to the server, so with a stopped server they would never close.
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      done({ stdout: '', error: 'the tmux server does not answer', timedOut: true });
    }, timeout);
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** With these, tmux would take a command to come from the pane that statusd was started in. */
export function clientEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, TMUX: undefined, TMUX_PANE: undefined };
}

/** `-N` never starts a server. `-u` keeps tabs and non-ASCII text when there is no locale. */
export function clientArguments({ socket }: Pick<Server, 'socket'>): string[] {
  return ['-N', '-u', '-S', socket];
}

/** Runs commands through a short-lived client, which needs no link. */
export async function runTmux(
  server: Pick<Server, 'socket' | 'binary' | 'mayBeLoading'> & { pid?: number },
  commands: readonly Command[],
  { input, timeout }: { input?: string; timeout?: number } = {},
): Promise<TmuxResult> {
  const args = [...clientArguments(server), ...commandArguments(commands)];
  const first = await takeFirstPlace(server);
  return execute(currentBinary(server), args, input, timeout).finally(() => first?.destroy());
}

export function findOnPath(program: string, env: Environment): string | undefined {
  return (env.PATH ?? '')
    .split(delimiter)
    .map((directory) => resolve(directory, program))
    .find((path) => attempt(() => (accessSync(path, constants.X_OK), true)));
}

/** The server's own program now: since it was found, the file may have been replaced or removed. */
export function currentBinary({ binary, pid }: { binary: string; pid?: number }): string {
  const link = `/proc/${pid ?? 0}/exe`;
  const running = attempt(() => readlinkSync(link));
  if (running && /tmux[^/]* \(deleted\)$/.test(running)) return link;
  // A package manager may also move the old file aside.
  if (running && /tmux[^/]*$/.test(running) && existsSync(running)) return running;
  return existsSync(binary) ? binary : (findOnPath('tmux', process.env) ?? binary);
}

async function programOf(pid: number): Promise<string | undefined> {
  const link = `/proc/${pid}/exe`;
  const path =
    process.platform === 'darwin'
      ? /^n(.+)/m.exec(
          (await execute('/usr/sbin/lsof', ['-a', '-p', `${pid}`, '-d', 'txt', '-Fn'])).stdout,
        )?.[1]
      : attempt(() => readlinkSync(link));
  if (!path || !/tmux[^/]*$/.test(path)) return undefined;
  // After an upgrade the file is gone. Only Linux can still run it, through the link.
  return [path, link].find((one) => existsSync(one));
}

/** Undefined for a version with no number, such as `master` or `openbsd-7.5`. */
export function isAtLeast(version: string, major: number, minor: number): boolean | undefined {
  const parts = /^(?:next-)?(\d+)\.(\d+)/.exec(version);
  return parts ? Number(parts[1]) * 100 + Number(parts[2]) >= major * 100 + minor : undefined;
}

export const isSupported = (version: string) => isAtLeast(version, 3, 2) ?? true;

function requireSupported(version: string, which: string): void {
  if (isSupported(version)) return;
  throw new Error(
    `${which} is version ${version}, and statusd needs 3.2 or later; upgrade tmux and restart it`,
  );
}

/** The running server behind a socket. Throws, with the cure, when there is none fit for use. */
export async function findServer(socket: string, env: Environment): Promise<Server> {
  const inside = parseTmuxVariable(env);
  const own = inside?.socket === socket ? await programOf(inside.pid) : undefined;
  const binary = own ?? findOnPath('tmux', env);
  if (!binary) throw new NoServer(`tmux is not installed, or not on PATH; ${INSTALL_TMUX}`);

  const mayBeLoading = inside?.socket === socket && isJobOfConfig(env);
  const answer = await runTmux(
    { socket, binary, pid: own ? inside?.pid : undefined, mayBeLoading },
    [['display-message', '-p', '#{pid} #{version} #{S:#{?session_attached,1,0}}']],
  );
  const [, pid, version, sessions] = /^(\d+) (\S+) ([01]*)/.exec(answer.stdout) ?? [];
  // Before 3.2 tmux refuses `-N`, so it cannot say its version that way.
  const client =
    (own && version) || (await execute(binary, ['-V'])).stdout.trim().replace(/^tmux /, '');
  requireSupported(client, own && version ? 'the running tmux server' : binary);
  if (answer.timedOut) {
    throw new NoAnswer(
      `the tmux server on ${socket} does not answer; if it is suspended, resume it with \`kill -CONT\``,
    );
  }
  // A server hangs up on a client that it cannot understand, and lives on.
  if (
    /mismatch|exited unexpectedly|lost server/.test(answer.error ?? '') &&
    (await connectSilently(socket))?.destroy()
  ) {
    throw new OtherVersion(
      `${binary} is version ${client}, and the tmux server on ${socket} runs another, incompatible version; ` +
        "run this inside that tmux, put that server's tmux first on PATH, or restart the server",
    );
  }
  if (!pid || !version) {
    throw new NoServer(
      `no tmux server is running on ${socket}; start tmux, or name the server with -L or -S`,
    );
  }
  requireSupported(version, 'the running tmux server');
  return {
    socket,
    pid: Number(pid),
    version,
    mayBeLoading: !sessions || (mayBeLoading && !sessions.includes('1')),
    binary: own ?? (await programOf(Number(pid))) ?? binary,
  };
}
