import { Observable, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';

/** Emits values in batches: `gather` ms after the first of a batch, and at least `rest` ms apart. */
export function inBursts<T>(
  { gather, rest }: { gather: number; rest: number },
  scheduler: SchedulerLike,
): OperatorFunction<T, T[]> {
  return (source) =>
    new Observable((subscriber) => {
      const held: T[] = [];
      let timer: Subscription | undefined;
      let restsUntil = -Infinity;
      function flush() {
        restsUntil = scheduler.now() + rest;
        subscriber.next(held.splice(0));
      }
      subscriber.add(() => timer?.unsubscribe());
      return source.subscribe({
        error: (error: unknown) => subscriber.error(error),
        next(value) {
          if (held.push(value) > 1) return;
          // The wall clock may have been set back.
          const left = Math.min(rest, restsUntil - scheduler.now());
          timer = scheduler.schedule(flush, Math.max(gather, left));
        },
      });
    });
}
