import { writeSync } from 'node:fs';
import { attempt } from '../../../system/errors';
import { FAILURE_DESCRIPTOR } from '../messages';

export const MOST_ERROR_LENGTH = 1000;

/** Ends this process and all that it has started. It works from any thread. */
export function end(reason?: string): void {
  if (reason) attempt(() => writeSync(FAILURE_DESCRIPTOR, reason.slice(0, MOST_ERROR_LENGTH)));
  process.kill(-process.pid, 'SIGKILL');
}
