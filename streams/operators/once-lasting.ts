import {
  concat,
  ignoreElements,
  of,
  switchMap,
  tap,
  timer,
  type MonoTypeOperatorFunction,
  type SchedulerLike,
} from 'rxjs';

export interface Lasting<T> {
  /** How long a value must last. */
  ms: number;
  /** Runs after that time, to make the source emit if the value has changed unseen. */
  check: () => void;
  /** How long its answer may take. */
  checkMs: number;
  /** Such a value passes at once, and so does the first. */
  isImmediate: (value: T) => boolean;
}

/** Drops a value that is replaced soon, from a source that may be late in noticing that. */
export function onceLasting<T>(
  { ms, check, checkMs, isImmediate }: Lasting<T>,
  scheduler: SchedulerLike,
): MonoTypeOperatorFunction<T> {
  const wait$ = concat(timer(ms, scheduler).pipe(tap(check)), timer(checkMs, scheduler)).pipe(
    ignoreElements(),
  );
  return switchMap((value, index) =>
    index === 0 || isImmediate(value) ? of(value) : concat(wait$, of(value)),
  );
}
