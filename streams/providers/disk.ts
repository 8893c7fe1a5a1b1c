import * as v from 'valibot';
import { expandHome } from '../system/directories';
import { pollAsync } from '../operators/poll';
import { defineProvider } from '../provider';
import { described, gaugeSettings, interval, quoted, table } from '../runtime/settings';
import { humanBytes, percentOf } from '../text/figures';

export const disk = defineProvider({
  name: 'disk',
  description: 'Space on one file system, counted as `df` does.',
  scope: 'global',
  settings: table({
    mount: v.optional(described(quoted(), 'Any path on the file system to measure.'), '/'),
    interval: interval('30s'),
    ...gaugeSettings({ warn: 85, critical: 95 }),
  }),
  segment: {
    label: { plain: 'DISK', nerd: '\u{f02ca}' },
    format: '{percent}',
    unit: '%',
    gauge: { field: 'percent' },
  },
  parts: [
    {
      fields: {
        percent: 'Percent in use, rounded up. Blocks reserved for root are left out.',
        free: 'Space that an ordinary user can still fill, such as `53G`.',
        total: 'Size of the file system.',
      },
      observe: (context) =>
        pollAsync(context, context.config.interval, async () => {
          const mount = expandHome(context.env, context.config.mount);
          const stats = await context.files.statfs(mount);
          if (!stats) throw new Error(`${mount} does not exist; check mount under [disk]`);
          const { blocks, bfree, bavail, bsize } = stats;
          const percent = percentOf(blocks - bfree, blocks - bfree + bavail);
          const values = {
            percent: Math.ceil(percent),
            free: humanBytes(bavail * bsize),
            total: humanBytes(blocks * bsize),
          };
          return { values, exact: context.config.precision > 0 ? { percent } : undefined };
        }),
    },
  ],
});
