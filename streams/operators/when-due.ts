import {
  concat,
  connect,
  EMPTY,
  map,
  NEVER,
  repeat,
  ReplaySubject,
  switchMap,
  take,
  timer,
} from 'rxjs';
import type { Observable, OperatorFunction, SchedulerLike } from 'rxjs';

/**
 * Runs `work` again and again, each time with the latest value. `dueAt` gives the time of the next
 * run, or `Infinity`; it is asked after each run and for each new value. No value ends a run.
 */
export function whenDue<Value, Out>(
  dueAt: (value: Value) => number,
  work: (value: Value) => Observable<Out>,
  scheduler: SchedulerLike,
): OperatorFunction<Value, Out> {
  function once(value: Value) {
    const delay = Math.max(0, dueAt(value) - scheduler.now());
    return delay === Infinity ? EMPTY : timer(delay, scheduler).pipe(map(() => value));
  }
  return (values$) =>
    concat(values$, NEVER).pipe(
      connect((latest$) => latest$.pipe(switchMap(once), take(1), switchMap(work), repeat()), {
        connector: () => new ReplaySubject<Value>(1),
      }),
    );
}
