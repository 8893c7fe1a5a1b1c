import { readdirSync, readlinkSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import type { Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';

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

/** Whether the server surely has no client's terminal open. For a pane, it holds `/dev/ptmx` instead. */
function hasNoTerminal(pid: number): boolean {
  const folder = `/proc/${pid}/fd`;
  const isTerminal = (name: string) =>
    /^\/dev\/(pts\/\d|tty|console)/.test(attempt(() => readlinkSync(`${folder}/${name}`)) ?? '');
  return attempt(() => !readdirSync(folder).some(isTerminal)) ?? false;
}

/**
 * Only if no terminal is open. One that is has the first place already, and may draw a status line:
 * in tmux 3.4 to 3.6a, `#{L:#{client_name}}` crashes on a silent connection.
 */
export function takeFirstPlace(server: { socket: string; pid?: number; mayBeLoading?: boolean }) {
  const { socket, pid, mayBeLoading } = server;
  return mayBeLoading && pid && hasNoTerminal(pid) ? connectSilently(socket) : undefined;
}

/** A job has no session in `$TMUX` until there is one, and no `TERM_PROGRAM` until the config has finished. */
export const isJobOfConfig = (env: Environment) =>
  env.TMUX?.endsWith(',-1') || (env.TERM_PROGRAM !== 'tmux' && !env.TMUX_PANE);
