import { execFile, spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type * as nodePty from 'node-pty';
import { cpuOfEndedChildren } from './child-cpu';
import type { Environment } from './directories';
import { attempt, codeOf } from './errors';

export interface ProcessSpec {
  file: string;
  args: readonly string[];
  /** The name that the program sees for itself, if not `file`. */
  argv0?: string;
  cwd?: string;
  /** Added to the daemon's environment. */
  env?: Environment;
  /** Run on a pseudo-terminal, where stderr joins stdout. */
  tty?: boolean;
  /** Sends stderr to `/dev/null`, so that a background process that keeps it open holds nothing up. */
  dropsErrors?: boolean;
}

export interface ChildEvents {
  stdout(chunk: Buffer): void;
  /** Once this is true, the output is closed, so that a program that goes on printing gets SIGPIPE. */
  isAbandoned?(): boolean;
  stderr(chunk: Buffer): void;
  /** The leader has ended; output may still be on its way. */
  exit(cpuMs?: number): void;
  close(status: number): void;
  error(error: Error): void;
}

export class ProgramMissing extends Error {
  constructor(file: string) {
    super(
      `${file} is not installed, or not on the daemon's PATH; install it, or fix PATH and run \`statusd restart\``,
    );
  }
}

/** What a shell reports for a command that a signal ended. */
const SIGNALLED = 128;

/** A search of PATH also fails with EACCES if the program is missing and one folder cannot be read. */
function explain(error: Error, file: string, env: Environment): Error {
  if (codeOf(error) === 'ENOENT') return new ProgramMissing(file);
  if (codeOf(error) !== 'EACCES' || file.includes('/')) return error;
  const isIn = (folder: string) => attempt(() => statSync(join(folder, file)).isFile());
  return (env.PATH ?? '').split(delimiter).some(isIn) ? error : new ProgramMissing(file);
}

function onPipes(command: ProcessSpec, env: Environment, events: ChildEvents): number | undefined {
  const child = spawn(command.file, command.args, {
    argv0: command.argv0,
    cwd: command.cwd,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', command.dropsErrors ? 'ignore' : 'pipe'],
  });
  child.on('error', (error) => events.error(explain(error, command.file, env)));
  if (child.pid === undefined) return undefined;
  child.stdout?.on('data', (chunk: Buffer) =>
    events.isAbandoned?.() ? child.stdout?.destroy() : events.stdout(chunk),
  );
  child.stderr?.on('data', (chunk: Buffer) => events.stderr(chunk));
  child.on('exit', () => events.exit(cpuOfEndedChildren()));
  child.on('close', (status) => events.close(status ?? SIGNALLED));
  return child.pid;
}

type NodePty = typeof nodePty;

/** The copy that the build puts beside this file, then one that the user has compiled. */
const NODE_PTY = ['./node-pty/lib/index.js', 'node-pty'];

let loadedPty: Promise<NodePty> | undefined;

/** Tries each copy in a child process first: a binary for another C library would crash the daemon. */
async function loadPty(env: Environment): Promise<NodePty> {
  const load = createRequire(__filename);
  const trial =
    "require(process.argv[1]).spawn('/bin/sh', ['-c', ':'], {}).onExit(() => process.exit())";
  for (const path of NODE_PTY.flatMap((name) => attempt(() => load.resolve(name)) ?? [])) {
    const failed = await new Promise((done) =>
      execFile(process.execPath, ['-e', trial, path], { env }, done),
    );
    if (!failed) return load(path) as NodePty;
  }
  throw new Error(
    'the bundled node-pty does not work here (it needs glibc or macOS, on x64 or arm64); remove tty = true, or compile node-pty as docs/installing.md describes',
  );
}

async function onTerminal(command: ProcessSpec, env: Environment, events: ChildEvents) {
  const pty = await (loadedPty ??= loadPty(env));
  const options = { name: 'xterm-256color', cols: 200, rows: 24, cwd: command.cwd, env };
  const child = pty.spawn(command.file, [...command.args], options);
  child.onData((text) => events.stdout(Buffer.from(text)));
  child.onExit(({ exitCode, signal }) => {
    events.exit();
    events.close(signal ? SIGNALLED : exitCode);
  });
  return child.pid;
}

/** Starts a command as the leader of a new process group, and returns its id. */
export async function launch(
  command: ProcessSpec,
  base: Environment,
  events: ChildEvents,
): Promise<number | undefined> {
  return (command.tty ? onTerminal : onPipes)(command, { ...base, ...command.env }, events);
}
