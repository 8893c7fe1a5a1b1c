import type { Logger } from 'pino';
import {
  ignoreElements,
  merge,
  retry,
  timer,
  type Observable,
  type MonoTypeOperatorFunction,
  type SchedulerLike,
} from 'rxjs';
import { backoff } from '../../streams/operators/backoff';
import { messageOf } from '../../streams/system/errors';
import type { Failure } from '../protocol/replies';
import { ConnectionClosed } from '../tmux/link/connection';

const RETRY = { first: 250, longest: 30_000 };
/** A closed link is not the feature's fault, so this delay does not grow. */
const AFTER_CLOSE_MS = 20;
/** Longer than any delay between retries, so a feature that keeps failing stays listed. */
const LISTED_MS = 60_000;

/** The daemon's error boundaries, and the recent errors that they have caught. */
export class Failures {
  private readonly latest = new Map<string, { message: string; at: number }>();

  constructor(
    private readonly logger: Pick<Logger, 'error'>,
    private readonly scheduler: SchedulerLike,
  ) {}

  readonly report = (feature: string, error: unknown): void => {
    // The link is about to connect again, which starts every feature anew.
    if (error instanceof ConnectionClosed) return;
    const message = messageOf(error);
    const isKnown = this.list().some((one) => one.feature === feature && one.message === message);
    if (!isKnown) this.logger.error({ feature, err: error }, message);
    this.latest.set(feature, { message, at: this.scheduler.now() });
  };

  /** Gives undefined if the call throws, and reports the error. */
  attempt<T>(feature: string, call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      this.report(feature, error);
      return undefined;
    }
  }

  /** Keeps a stream's error from its subscribers: it is reported, and the stream starts again. */
  isolate<T>(feature: string): MonoTypeOperatorFunction<T> {
    return (source$) =>
      source$.pipe(
        retry({
          delay: (error: unknown) => {
            // The stream may outlive this link, and must be ready for the next.
            if (error instanceof ConnectionClosed) return timer(AFTER_CLOSE_MS, this.scheduler);
            this.report(feature, error);
            throw error;
          },
        }),
        backoff({ ...RETRY, scheduler: this.scheduler }),
      );
  }

  /** Runs features for their side effects, each in a boundary of its own. */
  isolateEach(features: Record<string, Observable<unknown>>): Observable<never> {
    const each = Object.entries(features).map(([name, run$]) => run$.pipe(this.isolate(name)));
    return merge(...each).pipe(ignoreElements());
  }

  list(): Failure[] {
    const now = this.scheduler.now();
    return [...this.latest]
      .map(([feature, { message, at }]) => ({ feature, message, age_ms: Math.max(0, now - at) }))
      .filter(({ age_ms }) => age_ms < LISTED_MS);
  }
}
