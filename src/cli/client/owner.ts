import { waitWhile } from '../../../streams/system/wait-while';
import { isDaemon } from '../../tmux/link/owner';
import type { Server } from '../../tmux/link/server';
import { readServerState } from '../../tmux/link/server-state';
import type { Address } from './address';
import { DaemonConnection } from './connection';

/** A daemon makes its socket again well within this time. */
const SOCKET_RETURNS_MS = 1000;

export interface Owner {
  pid: number;
  /** Absent if it does not listen at this address. */
  connection?: DaemonConnection;
}

/** The running daemon that publishes to this server. Its socket may just have been removed. */
export async function findOwner(server: Server, { socket }: Address): Promise<Owner | undefined> {
  const pid = Number((await readServerState(server).catch(() => undefined))?.owner);
  let connection: DaemonConnection | undefined;
  await waitWhile(
    async () => isDaemon(pid) && !(connection = await DaemonConnection.open(socket)),
    SOCKET_RETURNS_MS,
  );
  return connection || isDaemon(pid) ? { pid, connection } : undefined;
}
