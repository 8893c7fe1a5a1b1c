import type { SchedulerLike, Subscription } from 'rxjs';
import { backoffDelay } from '../../../streams/operators/backoff';
import type { Command } from '../link/quote';

const DELAY = { first: 100, longest: 5000 };

/** One change to the server. A later one with the same key replaces it. */
export interface Update {
  key: string;
  commands: Command[];
  /** False once something newer has made it pointless or wrong. */
  isCurrent(): boolean;
  onSent?: () => void;
}

/** Sends refused updates again, with a growing delay, until tmux takes them. */
export class Retries {
  private readonly refused = new Map<string, Update>();
  private failures = 0;
  private timer?: Subscription;
  private stopped = false;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly send: (update: Update) => Promise<unknown>,
  ) {}

  add(updates: readonly Update[]): void {
    if (this.stopped) return;
    for (const update of updates) if (update.isCurrent()) this.refused.set(update.key, update);
    this.timer ??= this.scheduler.schedule(
      () => void this.retry(),
      backoffDelay(++this.failures, DELAY.first, DELAY.longest),
    );
  }

  stop(): void {
    this.stopped = true;
    this.timer?.unsubscribe();
  }

  /** Each goes on its own line, since an error drops the rest of a line. */
  private async retry(): Promise<void> {
    const due = [...this.refused.values()].filter((update) => update.isCurrent());
    this.refused.clear();
    const outcomes = await Promise.allSettled(due.map((update) => this.send(update)));
    const failed = due.filter((_, i) => outcomes[i]?.status === 'rejected');
    this.timer?.unsubscribe();
    this.timer = undefined;
    if (failed.length === 0) this.failures = 0;
    if (failed.length + this.refused.size > 0) this.add(failed);
  }
}
