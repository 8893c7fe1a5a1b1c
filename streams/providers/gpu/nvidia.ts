import { catchError, debounceTime, map, of, scan, throwError, type Observable } from 'rxjs';
import { NO_DATA, pollAsync, TICK } from '../../runtime/poll';
import type { Sample, StreamContext } from '../../runtime/provider';
import type { Kernel } from '../../system/kernel';
import { ProgramMissing } from '../../system/launch';
import { drmDevices, isAsleep, sampleOf, type Card } from './cards';

const DRIVER = '/proc/driver/nvidia/gpus';
const VENDOR = '0x10de';
/** nvidia-smi prints a line for each card, all in one go. */
const ROUND_MS = 20;
/** Longer than a card stays awake after it was last used. */
const RARELY_MS = 30_000;
const QUERY = [
  '--query-gpu=index,utilization.gpu,memory.used,memory.total,temperature.gpu',
  '--format=csv,noheader,nounits',
];

/** Undefined where the kernel shows no NVIDIA card, though WSL may still have one. */
export function nvidiaPower(kernel: Kernel): 'asleep' | 'may sleep' | 'awake' | undefined {
  const devices = [
    ...kernel.list(DRIVER).map((address) => `/sys/bus/pci/devices/${address}`),
    ...drmDevices(kernel).filter((device) => kernel.read(`${device}/vendor`) === VENDOR),
  ];
  if (devices.length === 0) return undefined;
  if (devices.some((device) => isAsleep(kernel, device))) return 'asleep';
  const maySleep = (device: string) =>
    kernel.read(`${device}/power/control`) === 'auto' &&
    kernel.number(`${device}/power/runtime_suspended_time`) !== 0;
  return devices.some(maySleep) ? 'may sleep' : 'awake';
}

/** `index, usage, used, total, temperature`, any of which may be `[N/A]`. */
function parseLine(line: string): [index: number, Card][] {
  const [index, usage, used, total, temp] = line.split(',').map((cell) => {
    const value = Number.parseFloat(cell);
    return Number.isFinite(value) ? value : undefined;
  });
  return index === undefined ? [] : [[index, { usage, used, total, temp }]];
}

export function followNvidia(
  { processes, clock }: StreamContext,
  interval: number,
): Observable<Sample> {
  return processes.lines({ file: 'nvidia-smi', args: [...QUERY, `--loop-ms=${interval}`] }).pipe(
    scan((cards, line) => new Map([...cards, ...parseLine(line)]), new Map<number, Card>()),
    debounceTime(ROUND_MS, clock.scheduler),
    map((cards) => ({ ...sampleOf([...cards.values()]), ...TICK })),
    catchError((error: unknown) =>
      error instanceof ProgramMissing ? of(NO_DATA) : throwError(() => error),
    ),
  );
}

/** For a card that may sleep, which an `nvidia-smi` that kept running would never let it do. */
export function glanceAtNvidia(context: StreamContext, interval: number): Observable<Sample> {
  return pollAsync(context, Math.max(interval, RARELY_MS), async (signal) => {
    if (nvidiaPower(context.kernel) === 'asleep') return NO_DATA;
    const text = await context.processes.optionalOutput({
      file: 'nvidia-smi',
      args: QUERY,
      signal,
    });
    return sampleOf(
      (text ?? '')
        .split('\n')
        .flatMap(parseLine)
        .map(([, card]) => card),
    );
  });
}
