import { rounded, type Sample } from '../../runtime/provider';
import type { Kernel } from '../../system/kernel';
import { mean, percentOf, sum } from '../../text/numbers';
import { hottest, temperatureSensors } from '../hwmon';

export interface Card {
  usage?: number;
  used?: number;
  total?: number;
  temp?: number;
}

export const ASLEEP: Card = { usage: 0 };

export function sampleOf(cards: readonly Card[]): Sample {
  const all = (key: keyof Card) => cards.flatMap((card) => card[key] ?? []);
  const [total, temps] = [sum(all('total')), all('temp')];
  return rounded({
    usage: mean(all('usage').filter((usage) => usage >= 0 && usage <= 100)),
    memory_percent: total > 0 ? percentOf(sum(all('used')), total) : null,
    temp: temps.length > 0 ? Math.max(...temps) : null,
  });
}

/** Reading this file leaves a card asleep. Reading any of its sensors would wake it. */
export const isAsleep = (kernel: Kernel, device: string) =>
  kernel.read(`${device}/power/runtime_status`)?.startsWith('suspend') ?? false;

export function drmDevices(kernel: Kernel): string[] {
  return kernel
    .list('/sys/class/drm')
    .filter((name) => /^card\d+$/.test(name))
    .map((name) => `/sys/class/drm/${name}/device`);
}

export function readSysfsCard(kernel: Kernel, device: string): Card {
  if (isAsleep(kernel, device)) return ASLEEP;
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
