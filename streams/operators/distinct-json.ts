import { distinctUntilChanged, type MonoTypeOperatorFunction } from 'rxjs';

/** Drops a value whose plain data, or the chosen part of it, equals the previous one's. */
export function distinctJson<T>(
  choose: (value: T) => unknown = (value) => value,
): MonoTypeOperatorFunction<T> {
  return distinctUntilChanged(
    (a, b) => a === b,
    (value) => JSON.stringify(choose(value)),
  );
}
