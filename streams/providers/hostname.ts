import { poll } from '../runtime/poll';
import { defineProvider } from '../runtime/provider';
import { interval, segmentSettings, table } from '../runtime/settings';

export const hostname = defineProvider({
  name: 'hostname',
  description: "The machine's host name.",
  scope: 'global',
  settings: table({ interval: interval('1m'), ...segmentSettings }),
  aliases: { name: 'hostname' },
  segment: {
    label: { plain: '', nerd: '\u{f048b}' },
    partLabel: { plain: 'HOST', nerd: '\u{f048b}' },
    format: '{short}',
  },
  parts: [
    {
      fields: { hostname: 'The full host name.', short: 'The host name up to its first dot.' },
      observe: (context) =>
        poll(context, context.config.interval, () => {
          const name = context.kernel.read('/proc/sys/kernel/hostname') || context.os.hostname();
          return { values: { hostname: name, short: name.split('.')[0] ?? name } };
        }),
    },
  ],
});
