import { Observable, timer, type SchedulerLike, type Subscription } from 'rxjs';

export interface Pace<Trigger> {
  /** How long after the previous run this trigger has to wait, given what that run took. */
  rest: (trigger: Trigger, cost: number) => number;
  scheduler: SchedulerLike;
}

/**
 * Runs `work` for each trigger, one at a time. Triggers that arrive during a run, or during the
 * rest after it, become one further run, so the last change is never missed.
 */
export function coalesce<Trigger, Out>(
  work: (trigger: Trigger) => Observable<Out>,
  pace?: Pace<Trigger>,
): (triggers: Observable<Trigger>) => Observable<Out> {
  return (triggers) =>
    new Observable<Out>((subscriber) => {
      const now = () => pace?.scheduler.now() ?? 0;
      const rest = (trigger: Trigger) => pace?.rest(trigger, cost) ?? 0;
      const error = (cause: unknown) => subscriber.error(cause);
      let waiting: { trigger: Trigger } | undefined;
      let running = false;
      let finished = -Infinity;
      let cost = 0;
      let run: Subscription | undefined;
      let pause: Subscription | undefined;

      function start(trigger: Trigger) {
        const started = now();
        waiting = undefined;
        running = true;
        const current = work(trigger).subscribe({
          next: (value) => subscriber.next(value),
          error,
          complete() {
            running = false;
            finished = now();
            cost = Math.max(0, finished - started);
            advance();
          },
        });
        if (subscriber.closed) current.unsubscribe();
        else if (!current.closed) run = current;
      }

      function advance() {
        if (running || !waiting || subscriber.closed) return;
        const { trigger } = waiting;
        const delay = rest(trigger) - Math.max(0, now() - finished);
        pause?.unsubscribe();
        if (pace && delay > 0) pause = timer(delay, pace.scheduler).subscribe(() => start(trigger));
        else start(trigger);
      }

      const subscription = triggers.subscribe({
        error,
        next(trigger) {
          if (waiting && rest(waiting.trigger) <= rest(trigger)) return;
          waiting = { trigger };
          advance();
        },
      });
      return () => {
        subscription.unsubscribe();
        pause?.unsubscribe();
        run?.unsubscribe();
      };
    });
}
