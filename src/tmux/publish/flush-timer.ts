import { asapScheduler, type SchedulerLike, type Subscription } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';

/** A checkout or a `cd` changes several values within this time; they should repaint once. */
const LOADING_GRACE_MS = 12;
/** How long a slow result of one tick waits for the next tick's repaint. */
const LATE_RESULT_MS = 2000;

export type Urgency = 'now' | 'soon' | 'tick';

/** Decides when pending changes are sent: events at once, periodic values once a tick. */
export class FlushTimer {
  private readonly ticks: Subscription;
  private timer?: { urgency: Urgency; subscription: Subscription };
  private waitingForTick = false;
  private lastTickFlushed = false;

  constructor(
    private readonly clock: Clock,
    private readonly flush: () => void,
    private readonly soonest: SchedulerLike = asapScheduler,
  ) {
    this.ticks = clock.settled$.subscribe(() => {
      this.lastTickFlushed = this.waitingForTick;
      if (this.waitingForTick) this.fire();
    });
  }

  request(urgency: Urgency): void {
    if (urgency === 'tick' && (this.clock.ticking || this.lastTickFlushed)) {
      this.waitingForTick = true;
      if (!this.clock.ticking && !this.timer) this.start(urgency, LATE_RESULT_MS);
    } else if (urgency === 'soon') {
      if (this.timer?.urgency !== 'soon') this.start(urgency, LOADING_GRACE_MS);
    } else if (this.timer?.urgency !== 'now') {
      this.lastTickFlushed ||= urgency === 'tick';
      this.start('now', 0);
    }
  }

  stop(): void {
    this.ticks.unsubscribe();
    this.timer?.subscription.unsubscribe();
  }

  private start(urgency: Urgency, delay: number): void {
    this.timer?.subscription.unsubscribe();
    const scheduler = delay > 0 ? this.clock.scheduler : this.soonest;
    this.timer = { urgency, subscription: scheduler.schedule(() => this.fire(), delay) };
  }

  private fire(): void {
    this.timer?.subscription.unsubscribe();
    this.timer = undefined;
    this.waitingForTick = false;
    this.flush();
  }
}
