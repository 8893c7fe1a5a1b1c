import { MARKS } from '../marks';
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

export interface Client {
  name: string;
  pid: number;
  session: string;
  pane: string;
  activity: number;
  control: boolean;
  statusInterval: number;
  lastSession: string;
}

/** Who is where on the server. */
export interface Occupancy {
  serverPid: number;
  focusEvents: boolean;
  exitUnattached: boolean;
  markedUnvisited: boolean;
  /** For a client with no seat: the session that commands go to by default. */
  defaultSession: string;
  /** The value of `ATTACHED`. */
  attached: string;
  /** In tmux's order, by name. */
  sessions: Session[];
  /** Clients with a person behind them, the most recently active first. */
  people: Client[];
  others: Client[];
}

/** Changes whenever a client attaches, leaves or moves. */
export const ATTACHED = '#{S:#{?session_attached,#{session_id}=#{session_attached}.,}}';

const row = (...variables: string[]) =>
  variables.map((name) => (name.startsWith('#') ? name : `#{${name}}`)).join('\t');

export const OCCUPANCY_QUERY: readonly Command[] = [
  [
    'display-message',
    '-p',
    `server\t${row('pid', 'focus-events', 'exit-unattached', MARKS.unvisited, 'session_id', ATTACHED)}`,
  ],
  [
    'list-sessions',
    '-F',
    `session\t${row('session_id', 'session_windows', 'session_activity', 'session_last_attached', 'destroy-unattached', MARKS.ownSession, 'session_name')}`,
  ],
  [
    'list-clients',
    '-F',
    `client\t${row('client_name', 'client_pid', 'session_id', 'pane_id', 'client_activity', 'client_flags', 'status-interval', 'client_last_session')}`,
  ],
];

const isOn = (value = '') => !['', '0', 'off'].includes(value);

export function parseOccupancy(lines: readonly string[]): Occupancy | undefined {
  const rows = (kind: string) =>
    lines.filter((line) => line.startsWith(`${kind}\t`)).map((line) => line.split('\t').slice(1));
  const [server] = rows('server');
  if (!server) return undefined;
  const [pid, focusEvents, exitUnattached, unvisited, defaultSession = '', attached = ''] = server;
  const people: Client[] = [];
  const others: Client[] = [];
  for (const [
    name = '',
    clientPid,
    session = '',
    pane = '',
    activity,
    flags = '',
    interval,
    lastSession = '',
  ] of rows('client')) {
    const control = flags.includes('control-mode');
    // A control client that takes pane output, such as iTerm2, shows it to someone.
    (control && flags.includes('no-output') ? others : people).push({
      name,
      pid: Number(clientPid),
      session,
      pane,
      activity: Number(activity),
      control,
      statusInterval: Number(interval),
      lastSession,
    });
  }
  return {
    serverPid: Number(pid),
    focusEvents: isOn(focusEvents),
    exitUnattached: isOn(exitUnattached),
    markedUnvisited: isOn(unvisited),
    defaultSession,
    attached,
    sessions: rows('session').map(
      ([id = '', windows, activity, lastAttached, destroy, own, name = '']) => ({
        id,
        name,
        windows: Number(windows),
        activity: Number(activity),
        everAttached: isOn(lastAttached),
        destroyUnattached: isOn(destroy),
        own: isOn(own),
      }),
    ),
    people: people.reverse().sort((a, b) => b.activity - a.activity),
    others,
  };
}

export function hasBeenVisited({ people, sessions, markedUnvisited }: Occupancy): boolean {
  return (
    people.length > 0 || (!markedUnvisited && sessions.some((session) => session.everAttached))
  );
}
