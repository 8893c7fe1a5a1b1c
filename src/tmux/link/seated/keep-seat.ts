import { filter, firstValueFrom, merge, skip, type Observable } from 'rxjs';
import { POLL_MS } from '../connection';
import type { LinkOptions, LinkHistory } from '../state';
import { SERVER_VARIABLES } from '../variables';
import { openConnection, type Opened } from './control-client';
import { attachTo } from './entry';
import { expectLinkIn, passOnSwitches } from './misdirected-switch';
import {
  hasBeenVisited,
  OCCUPANCY_QUERY,
  parseOccupancy,
  type ListedClient,
  type Occupancy,
  type Session,
} from './occupancy';
import { closeIfEmpty, takeOwnSession } from './own-session';
import type { Command } from '../quote';
import { requery } from '../requery';
import { chooseSeat, redirect, type Seat } from './seat';

export interface SeatStatus {
  seat: 'guest' | 'own';
  /** The name of the link's session. */
  session: string;
}

/** Takes the link to `seat`, moves other clients out of its own session, and closes any that it has left. */
function movesTo(seat: Seat, current: Session, occupancy: Occupancy): Command[] {
  const { clients, others, sessions } = occupancy;
  const own = sessions.filter((session) => session.own);
  const home = current.own ? current : own[0];
  const destination = seat.kind === 'guest' ? seat.session : seat.kind === 'own' && home?.id;
  const inUse = [destination, ...[...clients, ...others].map(({ session }) => session)];
  const moves = [
    ...clients
      .filter(({ session }) => own.some(({ id }) => id === session))
      .map((client) => redirect(client, occupancy)),
    ...own.filter(({ id }) => !inUse.includes(id)).map(({ id }) => closeIfEmpty(id)),
  ];
  if (seat.kind === 'own' && !home) moves.push(...takeOwnSession(occupancy));
  if (destination && destination !== current.id) {
    moves.push(expectLinkIn(destination), ['switch-client', '-E', '-t', destination]);
  }
  return moves;
}

/**
 * Moves the link to wherever it should be, each time someone else moves. Emits undefined when it
 * should leave. `preferred` is the session that outside commands went to before the link came.
 */
export function keepSeat(
  { connection, pid }: Opened,
  { policy$, reloads$, clock }: LinkOptions,
  history: LinkHistory,
  preferred: string | undefined,
): Observable<SeatStatus | undefined> {
  let hadClients = false;
  let settledIn: string | undefined;

  /** Attaching makes a session the most recently used, and so the default target. This undoes that. */
  async function restoreDefault(own: boolean, session: string, [client]: readonly ListedClient[]) {
    if (client && own) {
      await connection.send([['switch-client', '-E', '-c', client.name, '-t', client.name]]);
    }
    if (!client && preferred && preferred !== session) {
      const visit$ = openConnection(connection.server, [attachTo(preferred)], {
        clock,
        traffic: () => undefined,
      });
      await firstValueFrom(visit$.pipe(filter(({ seated }) => seated)), { defaultValue: null });
    }
  }

  async function settle(): Promise<SeatStatus | undefined> {
    const occupancy = parseOccupancy((await connection.send(OCCUPANCY_QUERY)).flat());
    const self = occupancy?.others.find((client) => client.pid === pid);
    const current = occupancy?.sessions.find(({ id }) => id === self?.session);
    if (!occupancy || !self || !current) return undefined;
    history.claimed = true;
    if (occupancy.owner !== String(process.pid)) return undefined;
    const { clients } = occupancy;
    history.visited ||= hasBeenVisited(occupancy);
    hadClients ||= clients.length > 0;

    const policy = await firstValueFrom(policy$);
    const seat = chooseSeat(occupancy, policy, { ...history, current, hadClients });
    const moves = movesTo(seat, current, occupancy);
    if (occupancy.isUnvisited && history.visited) {
      moves.push(['set-environment', '-gu', SERVER_VARIABLES.unvisited]);
    }
    if (seat.kind === 'none') {
      await connection.send(moves);
      return undefined;
    }
    if (moves.length > 0) {
      await connection.send(moves);
      return settle();
    }
    // A link that waited for its seat is older than the user's client, and never the default client.
    if (!settledIn && preferred && clients[0]) {
      await connection.send(passOnSwitches(self.name, current.id, clients[0].name));
    }
    if (settledIn !== current.id) {
      settledIn = current.id;
      await restoreDefault(current.own, current.id, clients);
    }
    return { seat: seat.kind, session: current.name };
  }

  // tmux does not announce that another daemon has taken over.
  const signals = [connection.changed$, policy$.pipe(skip(1)), reloads$, clock.every(POLL_MS)];
  return merge(requery(merge(...signals), settle), connection.snapshots.polling$);
}
