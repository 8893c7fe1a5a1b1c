import { connect, type Socket } from 'node:net';
import type { Environment } from '../../../streams/system/directories';

/*
 * Until its config has finished, tmux loads it again for any new client that is first in its list,
 * as ours is once the user's terminal has closed. A silent connection takes that first place.
 */

/** A connection that says nothing, so tmux never takes it for a client. Undefined if none listens. */
export function connectSilently(socket: string): Promise<Socket | undefined> {
  return new Promise((done) => {
    const connection = connect(socket, () => done(connection)).on('error', () => done(undefined));
  });
}

export function takeFirstPlace(server: { socket: string; needsFirstPlace?: boolean }) {
  return server.needsFirstPlace ? connectSilently(server.socket) : undefined;
}

/** tmux sets `TERM_PROGRAM` for a job only once its config has finished. */
export const isJobOfConfig = (env: Environment) => env.TERM_PROGRAM !== 'tmux' && !env.TMUX_PANE;

/** One character for each session: 1 if it has a client, otherwise 0. */
export const ATTACHED_SESSIONS = '#{S:#{?session_attached,1,0}}';

/**
 * An attached client has the first place already. In tmux 3.4 to 3.6a, `#{L:}` crashes on a silent
 * connection, so there it is used only without sessions, when no status line can be drawn.
 */
export const mayTakeFirstPlace = (version: string, attachedSessions: string) =>
  /^(next-3\.[4-7]|3\.[4-6])/.test(version) ? !attachedSessions : !attachedSessions.includes('1');
