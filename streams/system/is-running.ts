import { existsSync, readFileSync } from 'node:fs';
import { attempt, codeOf } from './errors';
import { parseStat } from './process-stat';

/** A process that has ended but has not been waited for still takes signals; it does not count. */
export function isRunning(pid: number): boolean {
  if (existsSync('/proc/self/stat')) {
    const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
    if (stat) return parseStat(stat).state !== 'Z';
  }
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
