import { defer, retry, timer, type MonoTypeOperatorFunction, type SchedulerLike } from 'rxjs';

export interface BackoffOptions {
  first: number;
  longest: number;
  /** A run that lasts this long starts the delays over. By default, `longest`. */
  healthyAfter?: number;
  scheduler: SchedulerLike;
}

export function backoffDelay(failures: number, first: number, longest: number): number {
  return Math.min(longest, first * 2 ** Math.max(0, failures - 1));
}

/**
 * Subscribes again after an error, doubling the delay. Only a long run counts as recovery:
 * a source that emits once and then fails must not be restarted in a tight loop.
 */
export function backoff<T>(options: BackoffOptions): MonoTypeOperatorFunction<T> {
  const { first, longest, healthyAfter = longest, scheduler } = options;
  return (source) =>
    defer(() => {
      let failures = 0;
      let started = 0;
      return defer(() => {
        started = scheduler.now();
        return source;
      }).pipe(
        retry({
          delay() {
            failures = scheduler.now() - started >= healthyAfter ? 1 : failures + 1;
            return timer(backoffDelay(failures, first, longest), scheduler);
          },
        }),
      );
    });
}
