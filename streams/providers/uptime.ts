import { NO_DATA, poll } from '../runtime/poll';
import { defineProvider, type Part } from '../runtime/provider';
import { interval, segmentSettings, table } from '../runtime/settings';
import { attempt } from '../system/errors';
import type { System } from '../system/system';
import { humanDuration } from '../text/numbers';

function secondsUp({ platform, kernel, os }: System): number | undefined {
  return platform === 'linux' ? kernel.number('/proc/uptime') : attempt(() => os.uptime());
}

const part: Part<{ interval: number }> = {
  fields: {
    uptime: 'Time since boot, such as `3d 4h`.',
    seconds: 'Seconds since boot, as of the last sample.',
    days: 'Whole days since boot.',
    hours: 'The hours part of the uptime, from 0 to 23.',
    minutes: 'The minutes part of the uptime, from 0 to 59.',
  },
  observe: (context) =>
    poll(context, context.config.interval, () => {
      const seconds = secondsUp(context);
      if (seconds === undefined) return NO_DATA;
      return {
        values: {
          uptime: humanDuration(seconds),
          seconds: Math.floor(seconds),
          days: Math.floor(seconds / 86_400),
          hours: Math.floor(seconds / 3600) % 24,
          minutes: Math.floor(seconds / 60) % 60,
        },
        exact: { uptime: seconds },
      };
    }),
};

export const uptime = defineProvider({
  name: 'uptime',
  description: 'How long the machine has been running.',
  scope: 'global',
  settings: table({ interval: interval('30s'), ...segmentSettings }),
  segment: {
    label: { plain: 'UP', nerd: '\u{f0954}' },
    format: '{uptime}',
    show: { uptime: (seconds) => humanDuration(seconds).padStart('23h 59m'.length) },
  },
  parts: [part],
});
