import {
  catchError,
  defer,
  EMPTY,
  filter,
  merge,
  retry,
  startWith,
  throwError,
  timer,
  type Observable,
} from 'rxjs';
import { coalesce } from '../../../streams/operators/coalesce';
import { ConnectionClosed, type Send } from './connection';

/**
 * Asks tmux after each signal, one question at a time. A question can fail because a session or
 * window vanished under it, so it is put again before that counts as an error.
 */
export function askOnEach<T>(signals$: Observable<unknown>, ask: () => Promise<T>): Observable<T> {
  const answer$ = defer(ask).pipe(
    catchError((error: unknown) =>
      error instanceof ConnectionClosed ? EMPTY : throwError(() => error),
    ),
    retry({ count: 3, delay: () => timer(20) }),
  );
  return signals$.pipe(coalesce(() => answer$));
}

/** Asks tmux now, and after each signal. */
export function requery<T>(signals$: Observable<unknown>, ask: () => Promise<T>): Observable<T> {
  return askOnEach(signals$.pipe(startWith(undefined)), ask);
}

export interface Question<T> {
  ask: (last: T | undefined) => Promise<T>;
  /** A format, cheaper than the question, whose value changes whenever the answer might. */
  summary: (answer: T) => string;
  /** The asking itself changed what the summary shows. */
  unsettles?: (answer: T) => boolean;
}

/** As `requery`, and also when a look at the server finds that the summary has changed. */
export function requeryOnChange<T>(
  send: Send,
  looks$: Observable<unknown>,
  signals$: Observable<unknown>,
  { ask, summary, unsettles }: Question<T>,
): Observable<T> {
  const expand = async (format: string) =>
    (await send([['display-message', '-p', format]])).flat().join('\n');

  return defer(() => {
    let last: { answer: T; format: string; seen: string | undefined } | undefined;
    const outdated$ = askOnEach(looks$, async () => {
      const before = last;
      return before && (await expand(before.format)) !== before.seen && before === last;
    }).pipe(filter(Boolean));

    return requery(merge(outdated$, signals$), async () => {
      // In one batch, so that nothing can change between the summary and the answer.
      const [seen, answer] = await Promise.all([last && expand(last.format), ask(last?.answer)]);
      const format = summary(answer);
      const holds = format === last?.format && !unsettles?.(answer);
      last = { answer, format, seen: holds ? seen : undefined };
      return answer;
    });
  });
}
