import { map } from 'rxjs';
import { poll, pollAsync, START, TICK } from '../../runtime/poll';
import { defineProvider, rounded, type Sample } from '../../runtime/provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import { hasProc } from '../../system/system';
import { bar, humanBytes, percentOf } from '../../text/numbers';
import { memoryReader, readSwap, type Usage } from './linux';
import { followMacMemory, readMacSwap } from './macos';

/** On macOS each sample of swap starts a process. */
const MAC_SWAP_MS = 60_000;

function sampleOf({ used, total }: Usage): Sample {
  const percent = percentOf(used, total);
  const inUse = Math.min(used, total);
  return {
    values: {
      percent: Math.round(percent),
      used: humanBytes(inUse),
      total: humanBytes(total),
      bar: bar(percent),
    },
    exact: { percent, used_bytes: inUse, total_bytes: total },
  };
}

const swapOf = ({ used, total }: Usage) =>
  rounded({ swap_percent: total > 0 ? percentOf(used, total) : null });

export const memory = defineProvider({
  name: 'memory',
  description: 'Memory usage. Caches that the kernel can reclaim count as free.',
  scope: 'global',
  settings: table({ interval: interval('2s'), ...gaugeSettings({ warn: 80, critical: 92 }) }),
  segment: {
    label: { plain: 'MEM', nerd: '\u{f035b}' },
    format: '{percent}',
    unit: '%',
    gauge: { field: 'percent' },
  },
  parts: [
    {
      fields: {
        percent: 'Percent of memory in use.',
        used: 'Memory in use, such as `3.9G`.',
        total: "Installed memory, or a container's limit, such as `16G`.",
        bar: 'Usage as a bar of ten cells.',
      },
      observe(context) {
        const { config, platform, os } = context;
        if (platform === 'darwin') {
          return followMacMemory(context, config.interval).pipe(
            map((usage, index) => ({ ...sampleOf(usage), ...(index > 0 ? TICK : START) })),
          );
        }
        const fromNode = () => ({ used: os.totalmem() - os.freemem(), total: os.totalmem() });
        const read = hasProc(platform) ? memoryReader(context) : fromNode;
        return poll(context, config.interval, () => sampleOf(read()));
      },
    },
    {
      fields: { swap_percent: 'Percent of swap in use; empty if there is no swap.' },
      observe: (context) =>
        context.platform === 'darwin'
          ? pollAsync(context, Math.max(MAC_SWAP_MS, context.config.interval), async (signal) =>
              swapOf(await readMacSwap(context, signal)),
            )
          : poll(context, context.config.interval, () => swapOf(readSwap(context.kernel))),
    },
  ],
});
