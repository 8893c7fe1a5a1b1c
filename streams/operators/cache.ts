import { defer, map, of, startWith, type OperatorFunction, type TimestampProvider } from 'rxjs';

export interface CacheEntry<T> {
  value: T;
  at: number;
}

export interface Cached<T> extends CacheEntry<T> {
  stale: boolean;
}

export interface CacheSlot<T> {
  get(): CacheEntry<T> | undefined;
  set(entry: CacheEntry<T>): void;
}

export interface CacheOptions<T> {
  slot: CacheSlot<T>;
  ttl: number;
  /** How long past its ttl an entry is still served while the source renews it. */
  staleWhileRevalidate?: number;
  clock: TimestampProvider;
}

/** Answers from the slot while its entry is fresh, and subscribes to the source only otherwise. */
export function cache<T>(options: CacheOptions<T>): OperatorFunction<T, Cached<T>> {
  const { slot, ttl, staleWhileRevalidate = 0, clock } = options;
  return (source) =>
    defer(() => {
      const renewed = source.pipe(
        map((value) => {
          const entry = { value, at: clock.now() };
          slot.set(entry);
          return { ...entry, stale: false };
        }),
      );
      const held = slot.get();
      if (!held) return renewed;
      const age = clock.now() - held.at;
      // An entry from the future means that the clock was set back, so its age is unknown.
      if (age >= 0 && age < ttl) return of({ ...held, stale: false });
      return age < ttl + staleWhileRevalidate
        ? renewed.pipe(startWith({ ...held, stale: true }))
        : renewed;
    });
}
