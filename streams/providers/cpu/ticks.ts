import type { System } from '../../system/system';
import { clamp, percentOf, sum } from '../../text/numbers';

/** Far more than any machine counts between two samples: a counter has wrapped round. */
const MOST_TICKS = 2 ** 40;

export interface Ticks {
  /** Each counter separately, since one may run backwards: steal does in some virtual machines. */
  busy: number[];
  idle: number;
  iowait: number;
}

/** Undefined where the system does not tell, as on Android. */
export function readTicks({ platform, kernel, os }: System): Ticks | undefined {
  if (platform !== 'linux') {
    const times = os.cpus().map((core) => core.times);
    const busy = sum(times.map(({ user, nice, sys, irq }) => user + nice + sys + irq));
    const idle = sum(times.map((one) => one.idle));
    return busy + idle > 0 ? { busy: [busy], idle, iowait: 0 } : undefined;
  }
  const line = /^cpu +(\d[\d ]*)/.exec(kernel.read('/proc/stat', 256) ?? '')?.[1];
  if (!line) throw new Error('/proc/stat has no cpu line; check STATUSD_SYSROOT');
  // Columns past the eighth are guest time, which user and nice already include.
  const busy = line.split(' ', 8).map(Number);
  const [idle = 0, iowait = 0] = busy.splice(3, 2);
  return { busy, idle, iowait };
}

/** Undefined when no time was counted, or when a core went offline and took its idle time along. */
export function usageBetween(before: Ticks, after: Ticks) {
  const gains = after.busy.map((ticks, kind) => ticks - (before.busy[kind] ?? ticks));
  const busy = sum(gains.filter((gain) => gain > 0 && gain < MOST_TICKS));
  // The kernel moves time between these two.
  const [idle, iowait] = [after.idle - before.idle, after.iowait - before.iowait];
  const resting = idle + iowait >= 0 ? idle + iowait : idle;
  if (resting < 0 || busy + resting === 0) return undefined;
  const waiting = clamp(iowait, 0, resting);
  return {
    usage: percentOf(busy, busy + resting),
    not_idle: percentOf(busy + waiting, busy + resting),
  };
}
