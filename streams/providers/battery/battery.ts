import { map } from 'rxjs';
import { distinctJson } from '../../operators/distinct-json';
import { NO_DATA, poll, pollAsync } from '../../runtime/poll';
import { defineProvider, type Sample } from '../../runtime/provider';
import { drawNumber, numberOf, levelOf } from '../../runtime/segment';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import { hoursAndMinutes } from '../../text/numbers';
import { span } from '../../text/spans';
import { readLinuxBattery } from './linux';
import { followMacBattery, readMacWatts } from './macos';
import type { BatteryReading } from './reading';

const NERD_LEVELS = ['\uf244', '\uf243', '\uf242', '\uf241', '\uf240'];
const NERD_CHARGING = '\u{f0084}';
/** On macOS each sample of watts starts a process. */
const MAC_SLOWER = 3;

function sampleOf(reading: Omit<BatteryReading, 'watts'> | undefined): Sample {
  if (!reading) return NO_DATA;
  const { percent, state, seconds } = reading;
  return {
    values: {
      percent: Math.round(percent),
      state,
      charging: state === 'charging',
      remaining: seconds === null ? null : hoursAndMinutes(seconds),
      status: state === 'full' || state === 'idle' ? 'charged' : state,
      time_remaining_secs: seconds === null ? null : Math.round(seconds),
    },
    exact: { percent, seconds },
  };
}

const percentIn = (sample: Sample) => numberOf(sample, 'percent') ?? 0;

const wattsOf = (watts: number | null | undefined): Sample =>
  watts === undefined ? NO_DATA : { values: { watts: watts && Number(watts.toFixed(1)) } };

export const battery = defineProvider({
  name: 'battery',
  description: 'Battery charge, combined over all batteries. Empty if there is no battery.',
  scope: 'global',
  settings: table({ interval: interval('10s'), ...gaugeSettings({ warn: 25, critical: 10 }) }),
  segment: {
    label: (sample) =>
      sample.values.charging
        ? { plain: 'CHG', nerd: NERD_CHARGING }
        : { plain: 'BAT', nerd: NERD_LEVELS[Math.round(percentIn(sample) / 25)] ?? '' },
    color: 'cyan',
    format: '{percent}',
    unit: '%',
    gauge: { field: 'percent', lowIsBad: true },
    draw(sample, config) {
      const percent = percentIn(sample);
      const level = sample.values.state === 'discharging' ? levelOf(percent, config, true) : 'good';
      return [span(`${drawNumber(percent, config)}%`, level === 'good' ? 'value' : level)];
    },
  },
  parts: [
    {
      fields: {
        percent: 'Percent of charge left.',
        state:
          '`charging`, `discharging`, `full`, `idle` (plugged in but not charging) or `unknown`.',
        charging: 'Whether the battery is charging.',
        remaining: 'Hours and minutes until empty, or until full while charging.',
        status:
          'Like `state`, but `charged` replaces `full` and `idle`. Not published in tmux, where other plugins use this name.',
        time_remaining_secs: 'Like `remaining`, in seconds.',
      },
      observe: (context) =>
        context.platform === 'darwin'
          ? followMacBattery(context).pipe(distinctJson(), map(sampleOf))
          : poll(context, context.config.interval, () =>
              sampleOf(readLinuxBattery(context.kernel)),
            ),
    },
    {
      fields: { watts: 'Power flowing into or out of the battery, in watts.' },
      observe: (context) =>
        context.platform === 'darwin'
          ? pollAsync(context, MAC_SLOWER * context.config.interval, async (signal) =>
              wattsOf(await readMacWatts(context, signal)),
            )
          : poll(context, context.config.interval, () =>
              wattsOf(readLinuxBattery(context.kernel)?.watts),
            ),
    },
  ],
});
