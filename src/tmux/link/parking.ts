import {
  concat,
  concatMap,
  combineLatest,
  defer,
  distinctUntilChanged,
  EMPTY,
  ignoreElements,
  merge,
  of,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import type { Connection, Snapshot } from './connection';
import type { LinkOptions, LinkState, LinkHistory } from './state';

/** Used where no event is sure to announce an attach. It leaves time to show the values within 2 s. */
const PARKED_POLL_MS = 1500;

/** A locked or suspended client counts: nothing announces its return, so the values must stay. */
function isAnyoneAttached({ sessions, headless }: Snapshot): boolean {
  return sessions.some(({ attached }) => attached.some((name) => !headless.includes(name)));
}

/**
 * Emits when a client may have attached. Hooks are not enough, since a session's own hook hides a
 * global one. But tmux sets its socket's execute bit when the first client attaches, and Linux
 * reports that as a file event.
 */
export function possibleAttaches(
  { server, watchFile, clock }: LinkOptions,
  hasOtherClients: boolean,
): Observable<unknown> {
  const isSure = process.platform === 'linux' && !hasOtherClients;
  return merge(watchFile(server.socket), isSure ? EMPTY : clock.everyFromNow(PARKED_POLL_MS));
}

/** Publishes while a client is attached, and otherwise clears the values and waits. The connection stays open. */
export function parkWhenAlone(
  connection: Connection,
  pid: number | undefined,
  options: LinkOptions,
  history: LinkHistory,
  extraPollsWhileParked$: Observable<unknown> = EMPTY,
): Observable<LinkState> {
  const { send, snapshots } = connection;
  const isWanted$ = combineLatest([snapshots.latest$, options.policy$], (snapshot, { park }) => {
    const { sessions } = snapshot;
    const isAttached = isAnyoneAttached(snapshot);
    history.claimed = true;
    history.visited ||= isAttached || sessions.some(({ wasAttached }) => wasAttached);
    return isAttached || (sessions.length > 0 && !(park && history.visited));
  }).pipe(distinctUntilChanged(), shared());

  const whileParked$ = snapshots.latest$.pipe(
    distinctUntilChanged((a, b) => a.headless.length === b.headless.length),
    // One more poll, for whoever attached before the watch began.
    switchMap(({ headless }) =>
      merge(possibleAttaches(options, headless.length > 0), extraPollsWhileParked$, of(undefined)),
    ),
    tap(snapshots.poll),
  );
  const polling$ = isWanted$.pipe(
    switchMap((isWanted) => (isWanted ? snapshots.polling$ : whileParked$)),
    ignoreElements(),
  );

  const states$ = isWanted$.pipe(
    concatMap((isWanted, index): Observable<LinkState> => {
      if (isWanted) return of({ state: 'attached', pid, send, connection });
      // Publishing stops first, and does not start again until the values have been cleared.
      return concat(
        of<LinkState>({ state: index > 0 ? 'attached' : 'connecting', pid, send }),
        defer(() => options.clear(send)).pipe(ignoreElements()),
        of<LinkState>({ state: 'parked', pid, send }),
      );
    }),
  );
  return merge(polling$, states$);
}
