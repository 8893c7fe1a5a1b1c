import type { Observable } from 'rxjs';
import type { Command } from './quote';
import type { Server } from './server';

/**
 * Runs commands as one line, and gives each one's output. The first error drops the rest. What a
 * user's hooks print can be among that output, so readers pick their lines by shape.
 */
export type Send = (commands: readonly Command[]) => Promise<string[][]>;

/** The least that shows whether anything is going on. Both are only compared. */
export interface Pulse {
  /** How many each session has. */
  clients: string;
  /** When a key was last pressed, and when a window on screen last printed. */
  stamps: string;
}

/** All that the rest of statusd knows of a link, whichever kind it is. */
export interface Connection {
  readonly server: Server;
  readonly send: Send;
  /** A client, session, window or pane may have come or become the current one. One may go unsaid. */
  readonly changed$: Observable<unknown>;
  /** Read every `LOOK_MS`, while it is subscribed to. */
  readonly pulse$: Observable<Pulse>;
  /** The session that commands from outside go to, where the link's own go elsewhere. */
  readonly defaultSession?: string;
}

/** How often to ask for what tmux does not announce. Most providers tick so, and share the wake-up. */
export const LOOK_MS = 2000;

export class ConnectionClosed extends Error {}

/** The tab-separated fields of each line that begins with `tag`. */
export function rowsOf(tag: string, lines: readonly string[]): string[][] {
  return lines
    .filter((line) => line.startsWith(`${tag}\t`))
    .map((line) => line.split('\t').slice(1));
}

/** The format for such a line. Each field is a variable's name, or a format. */
export function rowFormat(tag: string, ...fields: string[]): string {
  return [tag, ...fields.map((name) => (name.startsWith('#') ? name : `#{${name}}`))].join('\t');
}

/** From its `client_flags`. A control client that takes pane output, such as iTerm2, shows it. */
export const isPerson = (flags: string) =>
  !(flags.includes('control-mode') && flags.includes('no-output'));

/** Expands a format in each session that has a client, or with none in the default session. */
export function whereverAttached(format: string): string {
  const inThose = (each: string) => `#{S:#{?session_attached,${each},}}`;
  return `#{?${inThose('1')},${inThose(format)},${format}}`;
}
