import { defer } from 'rxjs';
import { poll, pollRate } from '../../operators/poll';
import { defineProvider, rounded } from '../../provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import type { Kernel } from '../../system/kernel';
import type { System } from '../../system/system';
import { bar, gradient, levelBlock, percentOf, sum } from '../../text/figures';
import { hottest, temperatureSensors } from '../hwmon';

const GRAPH_SAMPLES = 8;
const CPU_CHIPS =
  /^(coretemp|k10temp|k8temp|zenpower|via_cputemp|cpu\d*[_-]thermal|soc[_-]thermal)$/;

interface Ticks {
  busy: number;
  idle: number;
}

function readTicks({ platform, kernel, os }: System): Ticks {
  if (platform !== 'linux') {
    const times = os.cpus().map((core) => core.times);
    return {
      busy: sum(times.map(({ user, nice, sys, irq }) => user + nice + sys + irq)),
      idle: sum(times.map(({ idle }) => idle)),
    };
  }
  const line = /^cpu +([\d ]+)/.exec(kernel.read('/proc/stat', 256) ?? '')?.[1];
  if (!line) throw new Error('/proc/stat has no cpu line; check STATUSD_SYSROOT');
  // Columns past the eighth are guest time, which user and nice already include.
  const columns = line.split(' ', 8).map(Number);
  const idle = sum(columns.slice(3, 5));
  return { busy: sum(columns) - idle, idle };
}

/** Undefined when no time was counted. Counters can go backwards: iowait does, as does hotplug. */
export function usageBetween(before: Ticks, after: Ticks): number | undefined {
  const busy = Math.max(0, after.busy - before.busy);
  const total = busy + Math.max(0, after.idle - before.idle);
  return total > 0 ? percentOf(busy, total) : undefined;
}

function findSensors(kernel: Kernel): string[] {
  const chips = kernel
    .list('/sys/class/hwmon')
    .map((name) => `/sys/class/hwmon/${name}`)
    .filter((chip) => CPU_CHIPS.test(kernel.read(`${chip}/name`) ?? ''));
  const sensors = chips.flatMap((chip) => temperatureSensors(kernel, chip));
  // Tctl may carry an offset for fan control, so Tdie comes first.
  for (const label of [/^Package id|^Tdie/, /^Tctl/, /^/]) {
    const matching = sensors.filter((sensor) => label.test(sensor.label));
    if (matching.length > 0) return matching.map(({ path }) => path);
  }
  return kernel
    .list('/sys/class/thermal')
    .map((name) => `/sys/class/thermal/${name}`)
    .filter((zone) => /x86_pkg_temp|cpu|^soc/i.test(kernel.read(`${zone}/type`) ?? ''))
    .map((zone) => `${zone}/temp`);
}

function countCores({ platform, kernel, os }: System): number | null {
  if (platform !== 'linux') return os.cpus().length;
  return kernel.read('/proc/stat')?.match(/^cpu\d/gm)?.length ?? null;
}

export const cpu = defineProvider({
  name: 'cpu',
  description: 'Processor load, over all cores.',
  scope: 'global',
  settings: table({ interval: interval('2s'), ...gaugeSettings({ warn: 70, critical: 90 }) }),
  segment: {
    label: { plain: 'CPU', nerd: '\uf4bc' },
    format: '{usage}',
    unit: '%',
    gauge: { field: 'usage' },
  },
  parts: [
    {
      fields: {
        usage: 'Percent of time busy since the previous sample.',
        color: 'A hex colour from green at idle to red at full load.',
        bar: 'Usage as a bar of ten cells.',
        graph: 'The last eight samples as a sparkline.',
      },
      observe: (context) =>
        defer(() => {
          let before: Ticks | undefined;
          let usage = 0;
          let graph = levelBlock(0).repeat(GRAPH_SAMPLES);
          return pollRate(context, context.config.interval, () => {
            const previous = before;
            before = readTicks(context);
            if (!previous) return undefined;
            usage = usageBetween(previous, before) ?? usage;
            graph = graph.slice(1) + levelBlock(usage);
            const values = {
              usage: Math.round(usage),
              color: gradient(usage),
              bar: bar(usage),
              graph,
            };
            return { values, exact: { usage } };
          });
        }),
    },
    {
      fields: { temp: 'Temperature of the hottest package in °C. Linux only.' },
      observe(context) {
        const sensors = findSensors(context.kernel);
        return poll(context, context.config.interval, () =>
          rounded({ temp: hottest(context.kernel, sensors) }),
        );
      },
    },
    {
      fields: { cores: 'Number of logical cores online.' },
      observe: (context) =>
        poll(context, 60_000, () => ({ values: { cores: countCores(context) } })),
    },
  ],
});
