import { EMPTY, map, mergeMap, startWith, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { Clock } from '../../../streams/system/clock';
import type { Connection } from './connection';
import type { Command } from './quote';

/*
 * With `destroy-unattached`, tmux can free a session while a detached client still points to it.
 * The pointer stays until that client answers, and `server_client_loop` reads it on every turn. The
 * freed memory is harmless until it is reused, which any command of ours may do.
 *
 * A background `run-shell` with a delay and no command starts no process, but holds a reference to
 * its session. That "pins" the session: it is still destroyed on time, and only freed later.
 */

const PIN_SECONDS = 60;
const RENEW_MS = 30_000;

/** Pins the current session. */
export const PIN: Command = ['run-shell', '-b', '-d', `${PIN_SECONDS}`];

/** Older versions crash on a destroyed session even if it is pinned. The 3.8 release has a fix. */
export const needsPins = (version: string) => /^(3\.7|next-3\.[78])/.test(version);

/** Keeps every session that has a client pinned. */
export function pinSessions(
  { server, send, snapshots }: Connection,
  clock: Clock,
): Observable<unknown> {
  if (!needsPins(server.version)) return EMPTY;
  const renewals$ = clock.everyFromNow(RENEW_MS).pipe(startWith(undefined));
  return snapshots.latest$.pipe(
    map(({ sessions }) => sessions.flatMap(({ id, attached }) => (attached.length > 0 ? id : []))),
    distinctJson(),
    switchMap((ids) => (ids.length > 0 ? renewals$.pipe(map(() => ids)) : EMPTY)),
    mergeMap((ids) => send(ids.map((id) => [...PIN, '-t', id])).catch(() => undefined)),
  );
}
