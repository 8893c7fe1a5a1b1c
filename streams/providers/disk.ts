import type { StatsFs } from 'node:fs';
import * as v from 'valibot';
import { expandHome } from '../system/directories';
import { NO_DATA, pollAsync } from '../runtime/poll';
import { defineProvider } from '../runtime/provider';
import { described, gaugeSettings, interval, quoted, table } from '../runtime/settings';
import type { System } from '../system/system';
import { humanBytes, percentOf } from '../text/numbers';

const USUAL_BLOCK = 4096;
const LABEL = { plain: 'DISK', nerd: '\u{f02ca}' };

const createBlockSizes = () => new Map<string, number>();

/**
 * Linux counts blocks in one size and transfers in another, and older Nodes give only the second.
 * Where that is unusual, as on virtiofs and NFS, `df` is asked once.
 */
async function blockSize(
  system: System,
  known: Map<string, number>,
  mount: string,
  stats: StatsFs & { frsize?: number },
) {
  const { bsize, frsize, blocks, type } = stats;
  if (frsize || bsize === USUAL_BLOCK || system.platform !== 'linux') return frsize || bsize;
  const key = `${type} ${bsize} ${mount}`;
  if (!known.has(key)) {
    const table = await system.processes.optionalOutput({ file: 'df', args: ['-Pk', '--', mount] });
    const kib = Number(/ (\d+) +\d+ +\d+ +\d+% /.exec(table ?? '')?.[1]);
    known.set(key, 2 ** Math.round(Math.log2((1024 * kib) / blocks)) || bsize);
  }
  return known.get(key) ?? bsize;
}

export const disk = defineProvider({
  name: 'disk',
  description:
    'Disk space on one file system. The numbers match `df`, except that on APFS `percent` counts all volumes that share the space. A section such as `[disk.data]` adds another, named `disk_data`.',
  scope: 'global',
  isRepeatable: true,
  settings: table({
    mount: v.optional(described(quoted(), 'Any path on the file system to measure.'), '/'),
    interval: interval('30s'),
    ...gaugeSettings({ warn: 85, critical: 95 }),
  }),
  segment: {
    label: LABEL,
    partLabel: LABEL,
    format: '{percent}',
    unit: '%',
    gauge: { field: 'percent' },
  },
  parts: [
    {
      fields: {
        percent: 'Percent in use, rounded up. Blocks reserved for root are not counted.',
        free: 'Space available to ordinary users, such as `53G`.',
        total: 'Size of the file system.',
      },
      observe: (context) =>
        pollAsync(context, context.config.interval, async () => {
          const mount = expandHome(context.env, context.config.mount);
          const stats = await context.files.statfs(mount);
          if (!stats) throw new Error(`${mount} does not exist; check mount under [disk]`);
          const { blocks, bfree, bavail } = stats;
          if (blocks === 0) return NO_DATA;
          const size = await blockSize(context, context.singleton(createBlockSizes), mount, stats);
          const percent = percentOf(blocks - bfree, blocks - bfree + bavail);
          const values = {
            percent: Math.ceil(percent),
            free: humanBytes(bavail * size),
            total: humanBytes(blocks * size),
          };
          return { values, exact: context.config.precision > 0 ? { percent } : undefined };
        }),
    },
  ],
});
