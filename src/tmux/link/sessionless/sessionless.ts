import {
  catchError,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { backoffDelay } from '../../../../streams/operators/backoff';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import { messageOf } from '../../../../streams/system/errors';
import type { Connection } from '../connection';
import { parkWhenAlone } from '../parking';
import { pinSessions } from '../pins';
import type { LinkOptions, LinkState, LinkHistory } from '../state';
import { Stalled, startLinkProcess } from './link-process';
import { keepHooks } from './hooks';
import { keepKillServerAlias } from './kill-server';

const HANDSHAKE_MS = 3000;
/** How long a batch may take. It grows, so that a user's slow hook cannot cut every batch short. */
const STALL = { first: 10_000, longest: 160_000 };

/** The link ended, or stayed silent, before its first round trip. */
export class HandshakeFailed extends Error {}

function follow(connection: Connection, pid: number, options: LinkOptions, history: LinkHistory) {
  const { changed$, snapshots } = connection;
  // A client that came or moved without a signal shows that a hook may be missing.
  const moves$ = snapshots.latest$.pipe(distinctJson(({ sessions }) => sessions));
  const reloads$ = options.reloads$.pipe(tap(snapshots.poll));
  return merge(
    keepHooks(connection, merge(changed$, reloads$, moves$)).pipe(ignoreElements()),
    keepKillServerAlias(connection, options.reloads$).pipe(ignoreElements()),
    pinSessions(connection, options.clock).pipe(ignoreElements()),
    parkWhenAlone(connection, pid, options, history),
  );
}

/** The life of one link with no session. */
export function connectWithoutSession(
  kind: 'plain' | 'control',
  options: LinkOptions,
  history: LinkHistory,
): Observable<LinkState> {
  return defer(() => {
    let hasAnswered = false;
    const patienceMs = backoffDelay(history.stalls + 1, STALL.first, STALL.longest);
    const silence$ = timer(HANDSHAKE_MS).pipe(
      filter(() => !hasAnswered),
      map((): never => {
        throw new Error(`tmux gave no answer through a FIFO in ${HANDSHAKE_MS / 1000} s`);
      }),
    );
    const states$ = startLinkProcess(kind === 'control', options, patienceMs).pipe(
      switchMap(({ pid, connection }) =>
        connection
          ? follow(connection, pid, options, history)
          : of<LinkState>({ state: 'connecting', pid }),
      ),
      tap(({ send }) => (hasAnswered ||= send !== undefined)),
    );
    return merge(states$, silence$).pipe(
      catchError((error: unknown) => {
        if (!hasAnswered) throw new HandshakeFailed(messageOf(error));
        if (!(error instanceof Stalled)) return EMPTY;
        history.stalls++;
        throw error;
      }),
    );
  });
}
