import {
  catchError,
  defer,
  EMPTY,
  retry,
  startWith,
  throwError,
  timer,
  type Observable,
} from 'rxjs';
import { coalesce } from '../../../streams/operators/coalesce';
import { ConnectionClosed } from './seated/control-client';

/**
 * Asks tmux now and after each signal, one question at a time. A question can fail because a
 * session or window vanished under it, so it is put again before that counts as an error.
 */
export function requery<T>(signals$: Observable<unknown>, ask: () => Promise<T>): Observable<T> {
  const answer$ = defer(ask).pipe(
    catchError((error: unknown) =>
      error instanceof ConnectionClosed ? EMPTY : throwError(() => error),
    ),
    retry({ count: 3, delay: () => timer(20) }),
  );
  return signals$.pipe(
    startWith(undefined),
    coalesce(() => answer$),
  );
}
