import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, futimesSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { attempt, messageOf } from '../../../streams/system/errors';
import { replaceFile } from '../../../streams/system/files';
import { findOnPath } from '../../tmux/link/server';
import { printError } from '../output/print';
import type { CacheRequest } from './arguments';
import type { CacheFiles } from './entry';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Collects output for an entry. If the folder fails, the command goes on uncached. */
function record(entry: CacheFiles) {
  let descriptor = -1;
  let failed = false;
  const guarded = (step: () => void) => {
    try {
      if (!failed) step();
    } catch (error) {
      failed = true;
      printError(`not cached: ${messageOf(error)}`);
    }
  };
  guarded(() => {
    entry.prepare();
    descriptor = openSync(entry.partialPath, 'wx', 0o600);
  });
  return {
    add: (chunk: Buffer) => guarded(() => writeFileSync(descriptor, chunk)),
    keep: (status: number) =>
      guarded(() => {
        futimesSync(descriptor, new Date(), new Date());
        closeSync(descriptor);
        replaceFile(entry.statusPath, `${status}\n`);
        renameSync(entry.partialPath, entry.path);
      }),
    discard: () => attempt(() => rmSync(entry.partialPath)),
  };
}

/** Runs the command with its output streaming through, and keeps a finished run. */
export async function runAndStore(
  { command, keeps }: CacheRequest,
  entry: CacheFiles,
): Promise<number> {
  const recording = record(entry);
  // Through a shell, so that a builtin works; bash, as existing users of a `cache` script expect.
  const shell = findOnPath('bash', process.env) ?? '/bin/sh';
  const child = spawn(shell, ['-c', '"$@"', 'statusd cache', ...command], {
    // The launcher may have set these aside, but they are the command's.
    env: { NODE_OPTIONS: process.env.STATUSD_NODE_OPTIONS, ...process.env },
    stdio: ['inherit', 'pipe', 'inherit'],
  });
  let interrupt: NodeJS.Signals | undefined;
  for (const signal of INTERRUPTS) {
    process.on(signal, () => {
      interrupt = signal;
      child.kill(signal);
      // What the command started may hold the pipe open for long after.
      child.stdout.destroy();
    });
  }
  child.stdout.on('data', recording.add).pipe(process.stdout, { end: false });
  // The output is still cached if the reader closes the pipe early.
  process.stdout.on('error', () => child.stdout.resume());

  const [code, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals | null];
  const ended = interrupt ?? signal;
  if (!ended && code !== null && keeps(code)) recording.keep(code);
  recording.discard();
  return ended ? 128 + constants.signals[ended] : (code ?? 1);
}
