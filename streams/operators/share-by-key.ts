import {
  defer,
  finalize,
  ReplaySubject,
  share,
  timer,
  type MonoTypeOperatorFunction,
  type Observable,
  type SchedulerLike,
} from 'rxjs';

export interface Linger {
  ms: number;
  scheduler: SchedulerLike;
}

/**
 * All subscribers of one key share the first one's source and get its latest value at once.
 * The source and the key are released with the last subscriber, or `linger` later.
 */
export function shareByKey<T>(linger?: Linger): (key: string) => MonoTypeOperatorFunction<T> {
  const live = new Map<string, Observable<T>>();
  return (key) => (source) =>
    defer(() => {
      let shared = live.get(key);
      if (!shared) {
        shared = source.pipe(
          finalize(() => live.delete(key)),
          share({
            connector: () => new ReplaySubject<T>(1),
            resetOnRefCountZero: linger ? () => timer(linger.ms, linger.scheduler) : true,
          }),
        );
        live.set(key, shared);
      }
      return shared;
    });
}
