import { delimiter } from 'node:path';
import { defer, switchMap } from 'rxjs';
import { homeDirectory, type Environment } from '../../../streams/system/directories';
import { messageOf } from '../../../streams/system/errors';
import type { ProcessSpec } from '../../../streams/system/launch';
import type { Processes, Run } from '../../../streams/system/processes';
import type { System } from '../../../streams/system/system';
import type { Tmux } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import { HandBack, type Call, type RunOptions, type Tools } from './job';
import { jobLines, type RunCounter } from './job-lines';
import { endsWithEmptyLine, lastLine } from './tmux-text';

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

/** As tmux starts a job. */
async function processFor(
  { env, files }: System,
  tmux: Tmux,
  { command, directory, pane }: Call,
  { path, inPane }: RunOptions = {},
): Promise<ProcessSpec> {
  if ((command + directory).includes('\ufffd')) {
    throw new HandBack('it uses a path that is not UTF-8');
  }
  const theirs = await readJobEnvironment(tmux);
  const exists = (await files.stat(directory).catch(() => undefined))?.isDirectory();
  const cwd = exists ? directory : homeDirectory(theirs);
  const unset = Object.fromEntries(Object.keys(env).map((name) => [name, undefined]));
  const PATH = path ? [path, theirs.PATH].join(delimiter) : theirs.PATH;
  return {
    file: '/bin/sh',
    argv0: 'sh',
    args: ['-c', command],
    cwd,
    env: { ...unset, ...theirs, PATH, PWD: cwd, ...(inPane && { TMUX_PANE: pane }) },
    dropsErrors: true,
  };
}

export function jobRunner(
  system: System,
  tmux: Tmux,
  id: string,
  counter: RunCounter,
): Pick<Tools, 'run' | 'start'> {
  const { processes } = system;
  async function run(call: Call, options: RunOptions = {}): Promise<string> {
    // tmux reads until the output closes, while a process group here ends with its leader.
    const command = /[^&]&$/.test(call.command.trim()) ? `${call.command} wait` : call.command;
    const spec: Run = {
      ...(await processFor(system, tmux, { ...call, command }, options)),
      script: `job ${id}`,
      isJob: true,
      signal: options.signal,
      onExit: counter.onExit,
    };
    counter.onStart();
    const output = await (
      options.untilLine
        ? firstLineOf(processes, spec)
        : processes.run(spec).then(({ bytes }) => bytes)
    ).catch((error: unknown) => {
      throw new HandBack(`it ${messageOf(error)}`);
    });
    if (endsWithEmptyLine(output)) throw new HandBack('its output ends with an empty line');
    return lastLine(output);
  }
  const start = (call: Call) =>
    defer(() => processFor(system, tmux, call)).pipe(
      switchMap((spec) => jobLines(processes, spec, counter)),
    );
  return { run, start };
}
