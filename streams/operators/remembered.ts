import type { Clock } from '../system/clock';

/** Hardware comes and goes, but too seldom to look for on every sample. */
export const RESCAN_MS = 10_000;

/** Gives what `find` gave, until that is older than `ms` or no longer `holds`. */
export function remembered<T>(
  clock: Clock,
  find: () => T,
  holds: (found: T) => boolean = () => true,
  ms = RESCAN_MS,
): () => T {
  let last: { found: T; at: number } | undefined;
  return () => {
    const now = clock.now();
    if (!last || Math.abs(now - last.at) >= ms || !holds(last.found)) {
      last = { found: find(), at: now };
    }
    return last.found;
  };
}
