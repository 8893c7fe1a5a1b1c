import type { LinkPolicy } from '../kinds';
import type { ListedClient, Occupancy, Session } from './occupancy';
import type { Command } from '../quote';

export const LINK_FLAGS = ['-f', 'no-output,ignore-size'];

export type SeatPolicy = Pick<LinkPolicy, 'seat' | 'park'>;

export interface History {
  /** A client has been attached to this server. */
  visited: boolean;
  /** The link's session, if it has one. */
  current?: Session;
  /** A client has been attached since the link attached. */
  hadClients?: boolean;
}

export type Seat = { kind: 'none' } | { kind: 'own' } | { kind: 'guest'; session: string };

function mostRecentFirst(sessions: readonly Session[]): Session[] {
  const number = (session: Session) => Number(session.id.slice(1));
  return sessions.toSorted((a, b) => b.activity - a.activity || number(b) - number(a));
}

export function chooseSeat(occupancy: Occupancy, policy: SeatPolicy, history: History): Seat {
  const { clients, exitUnattached, defaultSession } = occupancy;
  const { current, visited, hadClients } = history;
  const sessions = occupancy.sessions.filter(({ own }) => !own);
  const isGuest = current !== undefined && !current.own;
  if (sessions.length === 0) return { kind: 'none' };
  if (clients.length === 0) {
    // Even with `park = false` the link detaches once, so that `exit-unattached` and `destroy-unattached` work.
    const inTheWay =
      exitUnattached || (isGuest && (current.destroyUnattached || sessions.length > 1));
    if ((visited && policy.park) || (hadClients && inTheWay)) return { kind: 'none' };
  }
  if (policy.seat === 'own') return { kind: 'own' };

  const occupied = clients
    .map(({ session }) => session)
    .filter((id) => sessions.some((s) => s.id === id));
  if (isGuest && (occupied.length === 0 || occupied.includes(current.id))) {
    return { kind: 'guest', session: current.id };
  }
  // A bare `tmux attach` passes over a session that has a client, so the link avoids the one that it would choose.
  const [spare] = mostRecentFirst(sessions.filter(({ id }) => id !== defaultSession));
  return { kind: 'guest', session: occupied[0] ?? spare?.id ?? defaultSession };
}

/** Moves a client that landed in the link's session to where tmux would otherwise have put it. */
export function redirect(client: ListedClient, { sessions }: Occupancy): Command {
  const at = sessions.findIndex(({ id }) => id === client.session);
  const neighbour = (step: number) => sessions.at((at + step) % sessions.length);
  const others = sessions.filter(({ own }) => !own);
  const cameFrom = others.find(({ name }) => name === client.lastSession);
  // Someone stepping through the sessions goes on in the same direction.
  const onwards =
    cameFrom === neighbour(-1)
      ? neighbour(1)
      : cameFrom === neighbour(1)
        ? neighbour(-1)
        : cameFrom;
  const destination = onwards && !onwards.own ? onwards : mostRecentFirst(others)[0];
  return destination
    ? ['switch-client', '-E', '-c', client.name, '-t', destination.id]
    : ['detach-client', '-t', client.name];
}
