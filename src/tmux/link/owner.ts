import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { isRunning } from '../../../streams/system/is-running';
import type { Server } from './server';

/** Undefined if the system does not tell. */
function commandLineOf(pid: number): string | undefined {
  if (existsSync('/proc/self/cmdline')) {
    return attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8'));
  }
  const args = ['-ww', '-o', 'command=', '-p', `${pid}`];
  const { error, stdout, stderr } = spawnSync('/bin/ps', args, { encoding: 'utf8', timeout: 2000 });
  return error || (stderr && !stdout) ? undefined : stdout;
}

/** The pid in the server may be that of a daemon that was killed, and now another program's. */
export const isDaemon = (pid: number) =>
  pid > 0 && isRunning(pid) && (commandLineOf(pid)?.includes('statusd') ?? true);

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
