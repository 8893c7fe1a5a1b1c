import { availableParallelism } from 'node:os';
import { readProcesses } from '../../system/process-usage';
import type { System } from '../../system/system';
import { sum } from '../../text/numbers';

/** The sum of the `%CPU` column of `ps`, which cuts each number to one decimal, for each core. */
export function processAverage({ kernel }: System): number | null {
  const uptime = kernel.number('/proc/uptime');
  if (uptime === undefined) return null;
  const shares = readProcesses(kernel).map(({ seconds, startedAt = uptime }) =>
    uptime > startedAt ? Math.floor((1000 * seconds) / (uptime - startedAt)) / 10 : 0,
  );
  return sum(shares) / availableParallelism();
}
