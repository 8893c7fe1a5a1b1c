import { distinctUntilChanged, map, of, startWith, switchMap, type Observable } from 'rxjs';
import { poll } from '../../runtime/poll';
import { defineProvider, type Context, type Sample } from '../../runtime/provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import { ASLEEP, drmDevices, readSysfsCard, sampleOf } from './cards';
import { followNvidia, glanceAtNvidia, nvidiaPower } from './nvidia';

function observe(context: Context<{ interval: number }>): Observable<Sample> {
  const { kernel, config, clock } = context;
  const sysfsCards = () =>
    drmDevices(kernel).filter((device) => kernel.list(device).includes('gpu_busy_percent'));
  const ways = {
    sysfs: () =>
      poll(context, config.interval, () =>
        sampleOf(sysfsCards().map((device) => readSysfsCard(kernel, device))),
      ),
    asleep: () => of(sampleOf([ASLEEP])),
    'may sleep': () => glanceAtNvidia(context, config.interval),
    awake: () => followNvidia(context, config.interval),
  };
  return clock.every(config.interval).pipe(
    startWith(undefined),
    // Beside an NVIDIA card, an AMD one is nearly always integrated graphics.
    map(() => nvidiaPower(kernel) ?? (sysfsCards().length > 0 ? 'sysfs' : 'awake')),
    distinctUntilChanged(),
    switchMap((way) => ways[way]()),
  );
}

export const gpu = defineProvider({
  name: 'gpu',
  description:
    'GPU usage, for AMD and NVIDIA cards. It is read from sysfs (amdgpu) or from `nvidia-smi`.',
  scope: 'global',
  settings: table({ interval: interval('2s'), ...gaugeSettings({ warn: 70, critical: 90 }) }),
  segment: {
    label: { plain: 'GPU', nerd: '\u{f08ae}' },
    format: '{usage}',
    unit: '%',
    gauge: { field: 'usage' },
  },
  parts: [
    {
      fields: {
        usage: 'GPU usage in percent, averaged over all cards.',
        memory_percent: 'Percent of video memory in use.',
        temp: 'Temperature of the hottest card in °C.',
      },
      observe,
    },
  ],
});
