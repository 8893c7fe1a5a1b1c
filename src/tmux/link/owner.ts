import { readFileSync, statSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { isRunning } from '../../../streams/system/is-running';
import type { Server } from './server';

/** The pid in the server may be that of a daemon that was killed, and now another program's. */
export const isDaemon = (pid: number) =>
  pid > 0 &&
  isRunning(pid) &&
  (attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('statusd')) ?? true);

/** The uid of the server's user, if that is not this process's. Root can reach any server. */
export function otherUserOf({ socket }: Server): number | undefined {
  const uid = attempt(() => statSync(socket).uid);
  return uid === process.getuid?.() ? undefined : uid;
}

export function requireOwnServer(server: Server): void {
  const uid = otherUserOf(server);
  if (uid === undefined) return;
  throw new Error(
    `the tmux server on ${server.socket} belongs to another user (uid ${uid}); run this command as that user, without sudo`,
  );
}
