import { catchError, debounceTime, map, of, scan, throwError, type Observable } from 'rxjs';
import { NO_DATA, poll } from '../../operators/poll';
import { defineProvider, rounded, type Context, type Sample } from '../../provider';
import { gaugeSettings, interval, table } from '../../runtime/settings';
import type { Kernel } from '../../system/kernel';
import { ProgramMissing } from '../../system/launch';
import { mean, percentOf, sum } from '../../text/figures';
import { hottest, temperatureSensors } from '../hwmon';

/** nvidia-smi prints a line for each card, all in one go. */
const ROUND_MS = 20;

interface Card {
  usage?: number;
  used?: number;
  total?: number;
  temp?: number;
}

function sampleOf(cards: readonly Card[]): Sample {
  const all = (key: keyof Card) => cards.flatMap((card) => card[key] ?? []);
  const [total, temps] = [sum(all('total')), all('temp')];
  return rounded({
    usage: mean(all('usage')),
    memory_percent: total > 0 ? percentOf(sum(all('used')), total) : null,
    temp: temps.length > 0 ? Math.max(...temps) : null,
  });
}

function findSysfsCards(kernel: Kernel): string[] {
  return kernel
    .list('/sys/class/drm')
    .filter((name) => /^card\d+$/.test(name))
    .map((name) => `/sys/class/drm/${name}/device`)
    .filter((device) => kernel.list(device).includes('gpu_busy_percent'));
}

function readSysfsCard(kernel: Kernel, device: string): Card {
  // Reading a sensor would wake a sleeping card, and keep it awake.
  if (kernel.read(`${device}/power/runtime_status`) === 'suspended') return { usage: 0 };
  const [edge] = kernel
    .list(`${device}/hwmon`)
    .flatMap((chip) => temperatureSensors(kernel, `${device}/hwmon/${chip}`));
  return {
    usage: kernel.number(`${device}/gpu_busy_percent`),
    used: kernel.number(`${device}/mem_info_vram_used`),
    total: kernel.number(`${device}/mem_info_vram_total`),
    temp: (edge && hottest(kernel, [edge.path])) ?? undefined,
  };
}

/** `index, usage, used, total, temperature`, any of which may be `[N/A]`. */
function parseNvidiaLine(line: string): { index: number; card: Card } | undefined {
  const [index, usage, used, total, temp] = line.split(',').map((cell) => {
    const figure = Number.parseFloat(cell);
    return Number.isFinite(figure) ? figure : undefined;
  });
  return index === undefined ? undefined : { index, card: { usage, used, total, temp } };
}

function observeNvidia({
  processes,
  config,
  clock,
}: Context<{ interval: number }>): Observable<Sample> {
  const args = [
    '--query-gpu=index,utilization.gpu,memory.used,memory.total,temperature.gpu',
    '--format=csv,noheader,nounits',
    `--loop-ms=${config.interval}`,
  ];
  return processes.lines({ file: 'nvidia-smi', args }).pipe(
    map(parseNvidiaLine),
    scan((cards, row) => (row ? cards.set(row.index, row.card) : cards), new Map<number, Card>()),
    debounceTime(ROUND_MS, clock.scheduler),
    map((cards) => ({ ...sampleOf([...cards.values()]), cause: 'tick' })),
    catchError((error: unknown) =>
      error instanceof ProgramMissing ? of(NO_DATA) : throwError(() => error),
    ),
  );
}

export const gpu = defineProvider({
  name: 'gpu',
  description: 'Graphics cards: amdgpu through sysfs, or else one running `nvidia-smi`.',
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
        usage: 'Percent busy, averaged over the cards.',
        memory_percent: 'Percent of video memory in use.',
        temp: 'Temperature of the hottest card in °C.',
      },
      observe(context) {
        const { kernel, config } = context;
        const devices = findSysfsCards(kernel);
        // Beside an NVIDIA card, an AMD one is nearly always the processor's own.
        const hasNvidia = kernel.list('/proc/driver/nvidia/gpus').length > 0;
        if (devices.length === 0 || hasNvidia) return observeNvidia(context);
        return poll(context, config.interval, () =>
          sampleOf(devices.map((device) => readSysfsCard(kernel, device))),
        );
      },
    },
  ],
});
