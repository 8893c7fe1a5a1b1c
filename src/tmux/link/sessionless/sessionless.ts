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
  throwError,
  timer,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import { messageOf } from '../../../../streams/system/errors';
import type { Connection } from '../connection';
import { parkWhenAlone } from '../parking';
import { pinSessions } from '../pins';
import type { LinkOptions, LinkState, Memory } from '../state';
import { startClients } from './link-process';
import { keepHooks } from './hooks';

const PROOF_MS = 3000;

/** The link ended, or stayed silent, before its first round trip. */
export class Unproven extends Error {}

function follow(connection: Connection, pid: number, options: LinkOptions, memory: Memory) {
  const { changed$, snapshots } = connection;
  // A client that came or moved without a signal shows that a hook may be missing.
  const moves$ = snapshots.latest$.pipe(distinctJson(({ sessions }) => sessions));
  const reloads$ = options.reloads$.pipe(tap(snapshots.poll));
  return merge(
    keepHooks(connection, merge(changed$, reloads$, moves$)).pipe(ignoreElements()),
    pinSessions(connection, options.clock).pipe(ignoreElements()),
    parkWhenAlone(connection, pid, options, memory),
  );
}

/** The life of one link with no session. */
export function connectWithoutSession(
  kind: 'plain' | 'control',
  options: LinkOptions,
  memory: Memory,
): Observable<LinkState> {
  return defer(() => {
    let proven = false;
    const silence$ = timer(PROOF_MS).pipe(
      filter(() => !proven),
      map((): never => {
        throw new Error(`tmux gave no answer through a FIFO in ${PROOF_MS / 1000} s`);
      }),
    );
    const states$ = startClients(kind === 'control', options).pipe(
      switchMap(({ pid, connection }) =>
        connection
          ? follow(connection, pid, options, memory)
          : of<LinkState>({ state: 'connecting', pid }),
      ),
      tap(({ send }) => (proven ||= send !== undefined)),
    );
    return merge(states$, silence$).pipe(
      catchError((error: unknown) =>
        proven ? EMPTY : throwError(() => new Unproven(messageOf(error))),
      ),
    );
  });
}
