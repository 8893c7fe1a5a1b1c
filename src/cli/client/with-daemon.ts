import type { Address } from './address';
import { DaemonConnection, Disconnected, type Op, type Reply, type Request } from './connection';

const MOST_ATTEMPTS = 5;

async function startDaemon(address: Address): Promise<void> {
  (await import('../../../streams/system/descriptors')).requireFreeDescriptors();
  await (await import('./spawn-daemon')).spawnForQuery(address);
}

/** Runs `use` on a connection, starting the daemon if there is none or it is just ending. */
export async function withDaemon<T>(
  address: Address,
  use: (daemon: DaemonConnection) => Promise<T>,
  start: (address: Address) => Promise<void> = startDaemon,
): Promise<T> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const daemon = await DaemonConnection.open(address.socket);
    try {
      if (daemon) return await use(daemon);
      await start(address);
    } catch (error) {
      if (!(error instanceof Disconnected)) throw error;
    } finally {
      daemon?.close();
    }
  }
  throw new Error('the daemon exits as soon as it starts; run `statusd daemon` to see why');
}

export function ask<O extends Op>(
  address: Address,
  request: Request<O>,
  timeout?: number,
): Promise<Reply<O>> {
  return withDaemon(address, (daemon) => daemon.request(request, timeout));
}

/** Undefined if no daemon is running. None is started. */
export async function askIfRunning<O extends Op>(
  socket: string,
  request: Request<O>,
  timeout?: number,
): Promise<Reply<O> | undefined> {
  const daemon = await DaemonConnection.open(socket);
  try {
    return await daemon?.request(request, timeout);
  } catch (error) {
    if (error instanceof Disconnected) return undefined;
    throw error;
  } finally {
    daemon?.close();
  }
}

/** Follows a stream until the daemon ends. A daemon that was stopped is not started again. */
export function follow<O extends Op>(
  address: Address,
  request: Request<O>,
  onReply: (reply: Reply<O>) => void,
): Promise<void> {
  return withDaemon(address, async (daemon) => {
    let replies = 0;
    await daemon
      .stream(request, (reply) => {
        replies++;
        onReply(reply);
      })
      .catch((error: unknown) => {
        if (!(error instanceof Disconnected) || replies === 0) throw error;
      });
  });
}
