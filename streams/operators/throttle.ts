import {
  Observable,
  type MonoTypeOperatorFunction,
  type SchedulerLike,
  type Subscription,
} from 'rxjs';

/**
 * Lets `burst` values through at once in each window of `ms`, and the latest of the rest when the
 * window ends. Unlike `throttleTime` it starts no timer until a value is held back, so a source
 * that keeps within the rate never causes an extra wake-up.
 */
export function throttle<T>(
  ms: number,
  scheduler: SchedulerLike,
  burst = 1,
): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable<T>((subscriber) => {
      let opened = -Infinity;
      let passed = 0;
      let held: { value: T; timer: Subscription } | undefined;
      let ended = false;

      const release = () => {
        if (!held) return;
        const { value } = held;
        held = undefined;
        opened = scheduler.now();
        // While values keep coming, the next window gets no new burst.
        passed = burst;
        subscriber.next(value);
        if (ended) subscriber.complete();
      };

      const subscription = source.subscribe({
        next(value) {
          if (held) {
            held.value = value;
            return;
          }
          const elapsed = scheduler.now() - opened;
          if (elapsed >= ms || elapsed < 0) {
            opened = scheduler.now();
            passed = 0;
          }
          if (passed++ < burst) subscriber.next(value);
          else held = { value, timer: scheduler.schedule(release, opened + ms - scheduler.now()) };
        },
        error(error: unknown) {
          if (held) subscriber.next(held.value);
          subscriber.error(error);
        },
        complete() {
          ended = true;
          if (!held) subscriber.complete();
        },
      });
      return () => {
        subscription.unsubscribe();
        held?.timer.unsubscribe();
      };
    });
}
