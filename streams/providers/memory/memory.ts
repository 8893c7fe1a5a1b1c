import { poll, pollAsync } from '../../operators/poll';
import { defineProvider, rounded, type Sample } from '../../provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import { bar, humanBytes, percentOf } from '../../text/figures';

/** In bytes. */
interface Memory {
  used: number;
  total: number;
  swapUsed: number;
  swapTotal: number;
}

function parseMeminfo(text: string): Memory {
  const entry = (name: string) => {
    const at = `\n${text}`.indexOf(`\n${name}:`);
    return at < 0 ? undefined : Number.parseInt(text.slice(at + name.length + 1, at + 40)) * 1024;
  };
  const size = (name: string) => entry(name) ?? 0;
  const total = entry('MemTotal');
  if (!total) throw new Error('/proc/meminfo has no MemTotal; check STATUSD_SYSROOT');
  // Kernels before 3.14, and some sandboxes, have no MemAvailable.
  const available =
    entry('MemAvailable') ??
    size('MemFree') + size('Buffers') + size('Cached') + size('SReclaimable') - size('Shmem');
  const swapTotal = size('SwapTotal');
  return {
    used: Math.max(0, total - available),
    total,
    swapTotal,
    swapUsed: swapTotal - size('SwapFree'),
  };
}

/** "Memory Used" as Activity Monitor counts it: applications, wired and compressed. */
function parseVmStat(text: string): number {
  const pages = (name: string) => Number(new RegExp(`^${name}: +(\\d+)`, 'm').exec(text)?.[1] ?? 0);
  const pageSize = Number(/page size of (\d+) bytes/.exec(text)?.[1] ?? 4096);
  const applications = pages('Anonymous pages') - pages('Pages purgeable') || pages('Pages active');
  return (
    (applications + pages('Pages wired down') + pages('Pages occupied by compressor')) * pageSize
  );
}

/** The output of `sysctl vm.swapusage`. */
function parseSwapUsage(text: string): Pick<Memory, 'swapUsed' | 'swapTotal'> {
  const size = (name: string) => {
    const [, amount = '0', unit = 'M'] = new RegExp(`${name} = ([\\d.,]+)([KMG])`).exec(text) ?? [];
    return Number(amount.replace(',', '.')) * 1024 ** ('KMG'.indexOf(unit) + 1);
  };
  return { swapUsed: size('used'), swapTotal: size('total') };
}

function sampleOf({ used, total, swapUsed, swapTotal }: Memory): Sample {
  const percent = percentOf(used, total);
  return rounded(
    { percent, swap_percent: swapTotal > 0 ? percentOf(swapUsed, swapTotal) : null },
    { used: humanBytes(used), total: humanBytes(total), bar: bar(percent) },
  );
}

export const memory = defineProvider({
  name: 'memory',
  description: 'Memory in use. What the kernel can reclaim counts as free.',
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
        total: 'Installed memory, such as `16G`.',
        bar: 'Use as a bar of ten cells.',
        swap_percent: 'Percent of swap in use; empty without swap.',
      },
      observe(context) {
        const { config, kernel, processes, os } = context;
        if (context.platform !== 'darwin') {
          return poll(context, config.interval, () =>
            sampleOf(parseMeminfo(kernel.read('/proc/meminfo', 1024) ?? '')),
          );
        }
        return pollAsync(context, config.interval, async (signal) => {
          const [pages, swap] = await Promise.all([
            processes.output({ file: 'vm_stat', args: [], signal }),
            processes.optionalOutput({ file: '/usr/sbin/sysctl', args: ['vm.swapusage'], signal }),
          ]);
          return sampleOf({
            used: parseVmStat(pages),
            total: os.totalmem(),
            ...parseSwapUsage(swap ?? ''),
          });
        });
      },
    },
  ],
});
