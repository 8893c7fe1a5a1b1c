import type { Observable } from 'rxjs';
import type { Command } from './quote';
import type { Server } from './server';

/**
 * Runs commands as one line, and gives each one's output. The first error drops the rest. What a
 * user's hooks print can be among that output, so readers pick their lines by shape.
 */
export type Send = (commands: readonly Command[]) => Promise<string[][]>;

/** An attached client that shows a screen, unlike the control client of a script. */
export interface Client {
  name: string;
  session: string;
  window: string;
  pane: string;
  /** When it last got a key press, and when its window last printed, in seconds. */
  activity: number;
  output: number;
  control: boolean;
  /** False only if its terminal has reported losing focus, which needs `focus-events`. */
  focused: boolean;
  zoomed: boolean;
  statusInterval: number;
}

/** Who is attached where, as of one poll. */
export interface Snapshot {
  /** The most recently active first. From tmux 3.7, a locked or suspended client is not among them. */
  clients: Client[];
  /** The names of control clients that show no screen. */
  headless: string[];
  sessions: { id: string; wasAttached: boolean; attached: string[] }[];
}

/** Polls for what tmux does not announce. It also polls whenever `changed$` emits. */
export interface Snapshots {
  /** Replays the latest. Polling runs only while this is subscribed to. */
  readonly latest$: Observable<Snapshot>;
  /** Adds a format to each poll, and emits its value. Idle polls leave it out, unless it is urgent. */
  readonly watch: (format: string, isUrgent?: boolean) => Observable<string | undefined>;
  /** Polls now. If a poll is under way, one more follows it. */
  readonly poll: () => void;
  /** While this is subscribed to, there is a poll on each tick of `POLL_MS`. */
  readonly polling$: Observable<never>;
}

/** All that the rest of statusd knows of a link, whichever kind it is. */
export interface Connection {
  readonly server: Server;
  readonly send: Send;
  /** Emits when a client, session, window or pane may have been created or selected. It can miss one. */
  readonly changed$: Observable<unknown>;
  /** Whether a hook can make `changed$` emit, by running `WAKE`. */
  readonly hasEventClient?: boolean;
  readonly snapshots: Snapshots;
  /** The session that outside commands target by default, if the link's own commands target another. */
  readonly defaultSession?: string;
}

/** Enough to send commands, with or without a link. */
export type Tmux = Pick<Connection, 'send' | 'server'>;

/** Most providers have this interval too, so they share the wake-up and the batch. */
export const POLL_MS = 2000;

export class ConnectionClosed extends Error {}

/** The tab-separated fields of each line that begins with `tag`. */
export function rowsOf(tag: string, lines: readonly string[]): string[][] {
  return lines
    .filter((line) => line.startsWith(`${tag}\t`))
    .map((line) => line.split('\t').slice(1));
}

/** The format for such a line. Each field is a variable's name, a format, or empty. */
export function rowFormat(tag: string, ...fields: string[]): string {
  return [tag, ...fields.map((name) => (!name || name.startsWith('#') ? name : `#{${name}}`))].join(
    '\t',
  );
}

/** From its `client_flags`. A control client that takes pane output, such as iTerm2, shows it. */
export const showsScreen = (flags: string) =>
  !(flags.includes('control-mode') && flags.includes('no-output'));

/** Expands a format in each session that has a client, or with no client in all of them. */
export const whereverAttached = (format: string) =>
  `#{S:#{?#{||:#{session_attached},#{==:#{client_name},}},${format},}}`;
