import { BehaviorSubject, defer, EMPTY, filter, merge, Observable, of, switchMap } from 'rxjs';
import { ConnectionClosed, type Connection } from './connection';
import type { Command } from './quote';

const RETRY = { count: 3, ms: 20 };

/**
 * Queries tmux now and after each signal, one query at a time. A query can fail because a session
 * or window has just closed, so it is retried before that counts as an error.
 */
export function requery<T>(signals$: Observable<unknown>, ask: () => Promise<T>): Observable<T> {
  // No operators here: this runs on every tick, and an inner subscription costs more than the query.
  return new Observable((subscriber) => {
    let isAsking = false;
    let isDue = false;
    async function askWhileDue() {
      isAsking = true;
      for (let failures = 0; isDue && !subscriber.closed;) {
        isDue = false;
        try {
          subscriber.next(await ask());
          failures = 0;
        } catch (error) {
          if (error instanceof ConnectionClosed) break;
          if (++failures > RETRY.count) subscriber.error(error);
          await new Promise((done) => setTimeout(done, RETRY.ms));
          isDue = true;
        }
      }
      isAsking = false;
    }
    return merge(signals$, of(undefined)).subscribe({
      error: (error: unknown) => subscriber.error(error),
      next() {
        isDue = true;
        if (!isAsking) void askWhileDue();
      },
    });
  });
}

/** A value may hold any number of lines, and a user's hook may print before it. No title or path will hold this. */
export const SEPARATOR = `<statusd-${Math.random().toString(36).slice(2, 10)}>`;

export function expandAll(formats: readonly string[]): Command {
  return ['display-message', '-p', ['', ...formats, ''].join(SEPARATOR)];
}

/** What was printed before `expandAll`'s output, and then the value of each format. */
export function expansionsIn(replies: readonly string[][]): string[] {
  return replies
    .map((lines) => lines.join('\n'))
    .join('\n')
    .split(SEPARATOR);
}

export interface Requery<T> {
  ask: () => Promise<T>;
  /** A format, cheaper than the query, whose value changes whenever the answer might. */
  summary: (answer: T) => string;
  /** Whether the query itself changed something that the summary covers. */
  changesSummary?: (answer: T) => boolean;
}

/** As `requery`, and also when a poll finds that the summary has changed. */
export function requeryOnChange<T>(
  { send, snapshots }: Pick<Connection, 'send' | 'snapshots'>,
  signals$: Observable<unknown>,
  { ask, summary, changesSummary }: Requery<T>,
): Observable<T> {
  const expand = async (format: string) => expansionsIn(await send([expandAll([format])]))[1];

  return defer(() => {
    const last$ = new BehaviorSubject<{ format: string; seen?: string } | undefined>(undefined);
    const outdated$ = last$.pipe(
      switchMap((last) =>
        last ? snapshots.watch(last.format).pipe(filter((value) => value !== last.seen)) : EMPTY,
      ),
    );

    return requery(merge(outdated$, signals$), async () => {
      const last = last$.value;
      // While the answer is on its way, a poll must not ask for another.
      last$.next(undefined);
      // In one batch, so that nothing can change between the summary and the answer.
      const [seen, answer] = await Promise.all([last && expand(last.format), ask()]);
      const format = summary(answer);
      const holds = format === last?.format && !changesSummary?.(answer);
      last$.next({ format, seen: holds ? seen : undefined });
      return answer;
    });
  });
}
