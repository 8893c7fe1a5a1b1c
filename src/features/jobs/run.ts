import { delimiter } from 'node:path';
import { homeDirectory, type Environment } from '../../../streams/system/directories';
import { messageOf } from '../../../streams/system/errors';
import type { Processes, Run } from '../../../streams/system/processes';
import type { System } from '../../../streams/system/system';
import type { Tmux } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import { HandBack, type Tools } from './job';
import { lastLine } from './tmux-text';

const ASSIGNMENT = /^(\w+)="((?:[^"\\]|\\[^])*)"; export \1;$/gm;

/** The environment that tmux gives a job. */
export async function readJobEnvironment({ send, server }: Tmux): Promise<Environment> {
  const [listing = [], terminal = []] = await send([
    ['show-environment', '-gs'],
    ['show-options', '-gv', 'default-terminal'],
  ]);
  const assigned = Array.from(
    listing.join('\n').matchAll(ASSIGNMENT),
    ([, name = '', value = '']) => [name, value.replace(/\\([^])/g, '$1')] as const,
  );
  return {
    ...Object.fromEntries(assigned),
    TERM: terminal.at(-1),
    TERM_PROGRAM: 'tmux',
    TERM_PROGRAM_VERSION: server.version,
    ...(isAtLeast(server.version, 3, 6) && { COLORTERM: 'truecolor' }),
    TMUX: `${server.socket},${server.pid},-1`,
  };
}

async function firstLineOf(processes: Processes, command: Run): Promise<Buffer> {
  const [chunks, done]: [Buffer[], AbortController] = [[], new AbortController()];
  function onOutput(chunk: Buffer) {
    if (chunks.push(chunk) > 100 || chunk.includes('\n')) done.abort();
  }
  await processes.run({ ...command, onOutput, signal: done.signal }).catch((error: unknown) => {
    if (!done.signal.aborted) throw error;
  });
  return Buffer.concat(chunks);
}

export function jobRunner({ env, files, processes }: System, tmux: Tmux, id: string): Tools['run'] {
  return async ({ command, directory }, { path, signal, untilLine } = {}) => {
    const theirs = await readJobEnvironment(tmux);
    const exists = (await files.stat(directory).catch(() => undefined))?.isDirectory();
    const cwd = exists ? directory : homeDirectory(theirs);
    const unset = Object.fromEntries(Object.keys(env).map((name) => [name, undefined]));
    const PATH = path ? [path, theirs.PATH].join(delimiter) : theirs.PATH;
    // tmux reads until the output closes, while a process group here ends with its leader.
    const script = /[^&]&$/.test(command.trim()) ? `${command} wait` : command;
    const options = {
      file: '/bin/sh',
      argv0: 'sh',
      args: ['-c', script],
      cwd,
      env: { ...unset, ...theirs, PATH, PWD: cwd },
      script: `job ${id}`,
      signal,
    };
    const output = untilLine
      ? firstLineOf(processes, options)
      : processes.run(options).then(({ bytes }) => bytes);
    return lastLine(
      await output.catch((error: unknown) => {
        throw new HandBack(`it ${messageOf(error)}`);
      }),
    );
  };
}
