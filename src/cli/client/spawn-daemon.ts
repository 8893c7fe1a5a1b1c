import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { Environment } from '../../../streams/system/directories';
import { daemonEnvironment } from '../../daemon/process/allocator';
import { DAEMON_ENTRY } from '../../protocol/build';
import type { DaemonOptions } from '../../daemon/services';
import { otherUserOf } from '../../tmux/link/owner';
import { findServer, NoServer, OtherVersion, type Server } from '../../tmux/link/server';
import type { Address } from './address';
import { findOwner } from './owner';

/** The daemon's tmux server, if one is running. A server of an incompatible version is ignored, unless `mustReach`. */
export async function serverAt(
  { tmuxSocket }: Address,
  { mustReach = false } = {},
): Promise<Server | undefined> {
  try {
    return tmuxSocket === undefined ? undefined : await findServer(tmuxSocket, process.env);
  } catch (error) {
    if (error instanceof NoServer && !(mustReach && error instanceof OtherVersion)) {
      return undefined;
    }
    throw error;
  }
}

/** Starts a daemon, detached, and returns when it listens or has found another one there. */
export function spawnDaemon(
  options: DaemonOptions,
  environment: Environment = process.env,
): Promise<void> {
  // It gets none of this process's pipes: `run-shell` would wait for them to close.
  const child = spawn(process.execPath, [DAEMON_ENTRY, 'run', JSON.stringify(options)], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    env: daemonEnvironment(environment),
  });
  child.unref();
  return new Promise((resolve, reject) => {
    let report = '';
    child.on('error', reject);
    (child.stdio[3] as Readable)
      .on('data', (chunk: Buffer) => (report += chunk.toString()))
      .on('close', () =>
        report ? reject(new Error(`the daemon could not start: ${report}`)) : resolve(),
      );
  });
}

/**
 * Starts a daemon to answer a query. It gets the tmux server only if that is this user's and has no
 * daemon, since only `start` may take a server over.
 */
export async function spawnForQuery(address: Address): Promise<void> {
  const found = await serverAt(address);
  const server = found && otherUserOf(found) === undefined ? found : undefined;
  const owner = server && (await findOwner(server, address));
  if (owner?.connection) owner.connection.close();
  else await spawnDaemon({ socket: address.socket, server: owner ? undefined : server });
}
