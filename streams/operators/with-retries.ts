import { defer, EMPTY, map, scan, Subject, switchMap, tap, timer } from 'rxjs';
import type { Observable, SchedulerLike } from 'rxjs';
import { backoffDelay } from './backoff';

export interface RetryOptions<T> {
  isFailure: (result: T) => boolean;
  first: number;
  /** There is no retry once its delay would reach this, since the regular run comes as soon. */
  interval: number;
  scheduler: SchedulerLike;
}

/** For periodic work whose failures are values. `run` gets a stream that says when to try again. */
export function withRetries<T>(
  run: (retries$: Observable<unknown>) => Observable<T>,
  { isFailure, first, interval, scheduler }: RetryOptions<T>,
): Observable<T> {
  return defer(() => {
    const results$ = new Subject<T>();
    const retries$ = results$.pipe(
      scan((failures, result) => (isFailure(result) ? failures + 1 : 0), 0),
      map((failures) => (failures > 0 ? backoffDelay(failures, first, interval) : interval)),
      switchMap((delay) => (delay < interval ? timer(delay, scheduler) : EMPTY)),
    );
    return run(retries$).pipe(tap((result) => results$.next(result)));
  });
}
