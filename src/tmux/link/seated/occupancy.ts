import { showsScreen, rowFormat, rowsOf } from '../connection';
import { SERVER_VARIABLES } from '../variables';
import type { Command } from '../quote';

export interface Session {
  id: string;
  name: string;
  windows: number;
  activity: number;
  everAttached: boolean;
  destroyUnattached: boolean;
  /** It is the link's own session. */
  own: boolean;
}

export interface ListedClient {
  name: string;
  pid: number;
  session: string;
  activity: number;
  lastSession: string;
}

/** Who is where on the server. */
export interface Occupancy {
  serverPid: number;
  owner: string;
  exitUnattached: boolean;
  isUnvisited: boolean;
  /** For a client with no seat: the session that commands go to by default. */
  defaultSession: string;
  /** The value of `ATTACHED`. */
  attached: string;
  /** In tmux's order, by name. */
  sessions: Session[];
  /** Clients that show a screen, the most recently active first. */
  clients: ListedClient[];
  others: ListedClient[];
}

/** Changes whenever a client attaches, leaves or moves. */
export const ATTACHED = '#{S:#{?session_attached,#{session_id}=#{session_attached}.,}}';

export const OCCUPANCY_QUERY: readonly Command[] = [
  [
    'display-message',
    '-p',
    rowFormat(
      'server',
      'pid',
      SERVER_VARIABLES.owner,
      'exit-unattached',
      SERVER_VARIABLES.unvisited,
      'session_id',
      ATTACHED,
    ),
  ],
  [
    'list-sessions',
    '-F',
    rowFormat(
      'session',
      'session_id',
      'session_windows',
      'session_activity',
      'session_last_attached',
      'destroy-unattached',
      SERVER_VARIABLES.ownSession,
      'session_attached_list',
      'session_name',
    ),
  ],
  [
    'list-clients',
    '-F',
    rowFormat(
      'client',
      'client_name',
      'client_pid',
      'session_id',
      'client_activity',
      'client_flags',
      'client_last_session',
    ),
  ],
];

const isOn = (value = '') => !['', '0', 'off'].includes(value);

export function parseOccupancy(lines: readonly string[]): Occupancy | undefined {
  const rows = (tag: string) => rowsOf(tag, lines);
  const [server] = rows('server');
  if (!server) return undefined;
  const [pid, owner = '', exitUnattached, unvisited, defaultSession = '', attached = ''] = server;
  const clients: ListedClient[] = [];
  const others: ListedClient[] = [];
  for (const [name = '', id, session = '', activity, flags = '', lastSession = ''] of rows(
    'client',
  )) {
    const client = { name, pid: Number(id), session, activity: Number(activity), lastSession };
    (showsScreen(flags) ? clients : others).push(client);
  }
  // From tmux 3.7, `list-clients` leaves out a terminal that is locked or suspended.
  const listed = rows('client').map(([name]) => name);
  for (const [session = '', , , , , , names = ''] of rows('session')) {
    for (const name of names.split(',')) {
      if (!name.startsWith('/') || listed.includes(name)) continue;
      clients.push({ name, pid: 0, session, activity: 0, lastSession: '' });
    }
  }
  return {
    serverPid: Number(pid),
    owner,
    exitUnattached: isOn(exitUnattached),
    isUnvisited: isOn(unvisited),
    defaultSession,
    attached,
    sessions: rows('session').map(
      ([id = '', windows, activity, lastAttached, destroy, own, , name = '']) => ({
        id,
        name,
        windows: Number(windows),
        activity: Number(activity),
        everAttached: isOn(lastAttached),
        destroyUnattached: isOn(destroy),
        own: isOn(own),
      }),
    ),
    clients: clients.reverse().sort((a, b) => b.activity - a.activity),
    others,
  };
}

export function hasBeenVisited({ clients, sessions, isUnvisited }: Occupancy): boolean {
  return clients.length > 0 || (!isUnvisited && sessions.some((session) => session.everAttached));
}
