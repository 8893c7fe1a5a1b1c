import {
  Observable,
  Subject,
  type SchedulerAction,
  type SchedulerLike,
  type Subscriber,
  type Subscription,
} from 'rxjs';
import { timerScheduler } from './scheduler';

/** How long a tick waits for its slower work before what it has is drawn. */
const SETTLE_MS = 300;
/** Timers may fire a millisecond early, which would cost a second wake-up. */
const SLACK_MS = 2;
/** Letting a timer repeat is cheaper than setting a new one, but it drifts. This is how late it may get. */
const DRIFT_MS = 25;

interface Listener {
  interval: number;
  /** The multiple of the interval that was last served. */
  slot: number;
  subscriber: Subscriber<void>;
}

/**
 * The one timer behind all periodic work. Intervals fall on multiples of themselves, so they
 * coincide wherever they can; after a sleep or a jump each fires once, with no catching up.
 */
export class Clock {
  /** Emits once a tick, when the work that the tick started is done. */
  readonly settled$ = new Subject<void>();

  private readonly listeners = new Set<Listener>();
  private timer?: Subscription;
  private period = 0;
  private tick?: { held: number; deadline?: Subscription };

  constructor(readonly scheduler: SchedulerLike = timerScheduler) {}

  now(): number {
    return this.scheduler.now();
  }

  /** Whether a tick's work is still under way, so that `settled$` is about to emit. */
  get ticking(): boolean {
    return this.tick !== undefined;
  }

  /** Skips a first tick that is nearly due: a rate over so short a time would be noise. */
  every(interval: number): Observable<void> {
    return this.listen(interval, Math.round);
  }

  /** As `every`, but the first tick is never more than one interval away. */
  everyFromNow(interval: number): Observable<void> {
    return this.listen(interval, Math.floor);
  }

  private listen(interval: number, slotAt: (intervals: number) => number): Observable<void> {
    return new Observable((subscriber) => {
      const listener = { interval, slot: slotAt(this.now() / interval), subscriber };
      this.listeners.add(listener);
      this.arm();
      return () => {
        this.listeners.delete(listener);
        if (this.listeners.size === 0) this.timer?.unsubscribe();
      };
    });
  }

  /** Keeps the present tick open until the returned function is called. */
  hold(): () => void {
    const { tick } = this;
    if (!tick) return () => undefined;
    tick.held++;
    return () => {
      if (--tick.held === 0 && this.tick === tick) this.settle();
    };
  }

  private arm(fired?: SchedulerAction<void>): void {
    const now = this.now();
    let delay = Infinity;
    for (const listener of this.listeners) {
      const { interval } = listener;
      listener.slot = Math.min(listener.slot, Math.round(now / interval));
      delay = Math.min(delay, (listener.slot + 1) * interval - now);
    }
    const lateness = this.period - delay;
    if (fired?.closed === false && lateness >= 0 && lateness <= DRIFT_MS) {
      fired.schedule(undefined, this.period);
      return;
    }
    this.timer?.unsubscribe();
    if (delay === Infinity) return;
    this.period = Math.max(0, delay) + SLACK_MS;
    const fire = (action: SchedulerAction<void>) => this.fire(action);
    this.timer = this.scheduler.schedule(function (this: SchedulerAction<void>) {
      fire(this);
    }, this.period);
  }

  private fire(action: SchedulerAction<void>): void {
    if (this.tick) this.settle();
    const tick: NonNullable<Clock['tick']> = (this.tick = { held: 0 });
    const release = this.hold();
    const now = this.now();
    for (const listener of this.listeners) {
      const slot = Math.floor(now / listener.interval);
      if (slot <= listener.slot) continue;
      listener.slot = Math.round(now / listener.interval);
      listener.subscriber.next();
    }
    if (tick.held > 1) tick.deadline = this.scheduler.schedule(() => this.settle(), SETTLE_MS);
    release();
    this.arm(action);
  }

  private settle(): void {
    this.tick?.deadline?.unsubscribe();
    this.tick = undefined;
    this.settled$.next();
  }
}
