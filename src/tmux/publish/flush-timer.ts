import { asapScheduler, type SchedulerLike, type Subscription } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';

/** A checkout or a `cd` changes several values within this time; they should repaint once. */
const LOADING_GRACE_MS = 12;
/** How long a slow result of one tick waits for the next tick's repaint. */
const LATE_RESULT_MS = 2000;

type Deadline = 'now' | 'soon' | 'tick';

/** Decides when pending changes are sent: events at once, periodic values once a tick. */
export class FlushTimer {
  private readonly ticks: Subscription;
  private timer?: { deadline: Deadline; subscription: Subscription };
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

  request(deadline: Deadline): void {
    if (deadline === 'tick' && (this.clock.ticking || this.lastTickFlushed)) {
      this.waitingForTick = true;
      if (!this.clock.ticking && !this.timer) this.start(deadline, LATE_RESULT_MS);
    } else if (deadline === 'soon') {
      if (this.timer?.deadline !== 'soon') this.start(deadline, LOADING_GRACE_MS);
    } else if (this.timer?.deadline !== 'now') {
      this.lastTickFlushed ||= deadline === 'tick';
      this.start('now', 0);
    }
  }

  stop(): void {
    this.ticks.unsubscribe();
    this.timer?.subscription.unsubscribe();
  }

  private start(deadline: Deadline, delay: number): void {
    this.timer?.subscription.unsubscribe();
    const scheduler = delay > 0 ? this.clock.scheduler : this.soonest;
    this.timer = { deadline, subscription: scheduler.schedule(() => this.fire(), delay) };
  }

  private fire(): void {
    this.timer?.subscription.unsubscribe();
    this.timer = undefined;
    this.waitingForTick = false;
    this.flush();
  }
}
