import { poll } from '../runtime/poll';
import { defineProvider } from '../runtime/provider';
import { gaugeSettings, interval, table } from '../runtime/settings';

const FIELDS = {
  load1: 'Load average over one minute.',
  load5: 'Load average over five minutes.',
  load15: 'Load average over fifteen minutes.',
};

export const load = defineProvider({
  name: 'load',
  description: 'The system load averages.',
  scope: 'global',
  settings: table({
    interval: interval('6s'),
    ...gaugeSettings({ warn: 8, critical: 16, precision: 2, width: 5 }),
  }),
  aliases: { one: 'load1', five: 'load5', fifteen: 'load15' },
  segment: {
    label: { plain: 'LOAD', nerd: '\u{f04c5}' },
    format: '{load1}',
    gauge: { field: 'load1', toCritical: true },
    numbers: Object.keys(FIELDS),
  },
  parts: [
    {
      fields: FIELDS,
      observe: (context) =>
        poll(context, context.config.interval, () => {
          const averages =
            context.platform === 'linux'
              ? (context.kernel.read('/proc/loadavg', 128)?.split(' ', 3).map(Number) ?? [])
              : context.os.loadavg();
          const [load1 = null, load5 = null, load15 = null] = averages
            .filter(Number.isFinite)
            .map((average) => Number(average.toFixed(2)));
          return { values: { load1, load5, load15 } };
        }),
    },
  ],
});
