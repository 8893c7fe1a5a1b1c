import { Observable, type SchedulerLike, type Subscription } from 'rxjs';

/** While triggers keep coming, work runs at most 1/15 of the time. */
const TIME_PER_COST = 15;
/** The budget may be overdrawn by this much, so that a few changes in a row do not wait. */
const ADVANCE_MS = 1500;

/** In milliseconds. */
export interface Debounce {
  /** A run waits for a pause this long, but no longer than `longest`. */
  settle: number;
  longest: number;
  /** A pause this long ends a burst, and the work then runs even if it is over budget. */
  end: number;
}

/**
 * Runs `work` after triggers, one run at a time: promptly for a few, and within a share of the time
 * for a stream of them. A trigger costs almost nothing, since there may be thousands a second.
 */
export function withinBudget<T>(work: () => Observable<T>, scheduler: SchedulerLike) {
  return (triggers: Observable<Debounce>) =>
    new Observable<T>((subscriber) => {
      let waiting: { first: number; last: number; debounce: Debounce } | undefined;
      let pause: Subscription | undefined;
      let run: Subscription | undefined;
      let isRunning = false;
      let paidAt = -Infinity;
      let restedAt = -Infinity;

      function advance() {
        pause?.unsubscribe();
        if (isRunning || !waiting || subscriber.closed) return;
        const { first, last, debounce } = waiting;
        const now = scheduler.now();
        const settled = Math.min(last + debounce.settle, first + debounce.longest);
        const affordable = Math.min(paidAt - ADVANCE_MS, Math.max(last + debounce.end, restedAt));
        const delay = Math.max(settled, affordable) - now;
        // The second test is for a clock that was set back.
        if (delay > 0 && last <= now) pause = scheduler.schedule(advance, delay);
        else start(now);
      }

      function start(began: number) {
        [waiting, isRunning] = [undefined, true];
        const current = work().subscribe({
          next: (value) => subscriber.next(value),
          error: (error: unknown) => subscriber.error(error),
          complete() {
            const cost = Math.max(0, scheduler.now() - began);
            paidAt = Math.max(paidAt, began) + TIME_PER_COST * cost;
            restedAt = began + 2 * cost;
            isRunning = false;
            advance();
          },
        });
        if (!current.closed) run = current;
      }

      subscriber.add(
        triggers.subscribe({
          error: (error: unknown) => subscriber.error(error),
          next(debounce) {
            const now = scheduler.now();
            const isSame = waiting?.debounce === debounce;
            waiting = { first: waiting?.first ?? now, last: now, debounce };
            if (!isSame) advance();
          },
        }),
      );
      return () => {
        pause?.unsubscribe();
        run?.unsubscribe();
      };
    });
}
