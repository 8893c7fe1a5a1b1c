import type { Clock } from '../system/clock';

/** Hardware changes too seldom to scan for it on every sample. */
export const RESCAN_MS = 10_000;

/** Caches the result of `find` for `ms`, or until `holds` rejects it. */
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
