import { asyncScheduler, type SchedulerAction, type SchedulerLike } from 'rxjs';

/** Node runs a timer with a longer delay, about 25 days, after 1 ms. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** RxJS's async scheduler, but a delay of any length works: a long one is waited out in parts. */
export const timerScheduler: SchedulerLike = {
  now: () => asyncScheduler.now(),
  schedule<T>(work: (this: SchedulerAction<T>, state?: T) => void, delay = 0, state?: T) {
    if (delay <= LONGEST_TIMER_MS) return asyncScheduler.schedule(work, delay, state);
    return asyncScheduler.schedule(function () {
      this.add(timerScheduler.schedule(work, delay - LONGEST_TIMER_MS, state));
    }, LONGEST_TIMER_MS);
  },
};
