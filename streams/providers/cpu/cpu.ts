import { defer } from 'rxjs';
import { NO_DATA, poll, pollRate } from '../../runtime/poll';
import { remembered } from '../../operators/remembered';
import { defineProvider, rounded } from '../../runtime/provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import type { System } from '../../system/system';
import { bar, gradient, levelBlock } from '../../text/numbers';
import { hottest } from '../hwmon';
import { processAverage } from './process-average';
import { areStillThere, findSensors } from './sensors';
import { readTicks, usageBetween, type Ticks } from './ticks';

const GRAPH_SAMPLES = 8;
/** It reads a file for each process, and changes slowly. */
const PROCESS_AVERAGE_MS = 6000;

function countCores({ platform, kernel, os }: System): number | null {
  if (platform !== 'linux') return os.cpus().length || null;
  return kernel.read('/proc/stat')?.match(/^cpu\d/gm)?.length ?? null;
}

export const cpu = defineProvider({
  name: 'cpu',
  description: 'CPU usage, averaged over all cores.',
  scope: 'global',
  settings: table({ interval: interval('2s'), ...gaugeSettings({ warn: 70, critical: 90 }) }),
  segment: {
    label: { plain: 'CPU', nerd: '\uf4bc' },
    // Beside memory's, a second chip would not be recognised.
    partLabel: { plain: 'CPU', nerd: '\uf0e4' },
    color: 'cyan',
    format: '{usage}',
    unit: '%',
    gauge: { field: 'usage' },
  },
  parts: [
    {
      fields: {
        usage: 'CPU usage since the previous sample, in percent.',
        color: 'A hex colour from green at idle to red at full load.',
        bar: 'Usage as a bar of ten cells.',
        graph: 'The last eight samples as a sparkline.',
      },
      observe: (context) =>
        defer(() => {
          let before: Ticks | undefined;
          let exact = { usage: 0, not_idle: 0 };
          let graph = levelBlock(0).repeat(GRAPH_SAMPLES);
          return pollRate(context, context.config.interval, () => {
            const previous = before;
            before = readTicks(context);
            if (!before) return NO_DATA;
            if (!previous) return undefined;
            exact = usageBetween(previous, before) ?? exact;
            const { usage } = exact;
            graph = graph.slice(1) + levelBlock(usage);
            const values = {
              usage: Math.round(usage),
              color: gradient(usage),
              bar: bar(usage),
              graph,
            };
            return { values, exact };
          });
        }),
    },
    {
      fields: { temp: 'Temperature of the hottest CPU package in °C. Linux only.' },
      observe(context) {
        const { kernel, clock } = context;
        const sensors = remembered(
          clock,
          () => findSensors(kernel),
          (found) => areStillThere(kernel, found),
        );
        return poll(context, context.config.interval, () =>
          rounded({ temp: hottest(kernel, sensors().paths) }),
        );
      },
    },
    {
      fields: { cores: 'Number of logical cores online.' },
      observe: (context) =>
        poll(context, 60_000, () => ({ values: { cores: countCores(context) } })),
    },
    {
      fields: {
        process_average:
          "Each process's usage since it started, added up and divided by the cores. tmux-cpu shows this if `iostat` is not installed. Linux only.",
      },
      observe: (context) =>
        poll(context, PROCESS_AVERAGE_MS, () =>
          rounded({ process_average: processAverage(context) }),
        ),
    },
  ],
});
