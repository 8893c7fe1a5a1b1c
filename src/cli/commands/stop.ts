import { waitWhile } from '../../../streams/system/wait-while';
import { sweep } from '../../daemon/process/sweep';
import { isDaemon, requireOwnServer } from '../../tmux/link/owner';
import { NoAnswer, type Server } from '../../tmux/link/server';
import { addressOf, type Address, type GlobalFlags } from '../client/address';
import { DaemonConnection, TimedOut } from '../client/connection';
import { findOwner } from '../client/owner';
import { serverAt } from '../client/spawn-daemon';
import { durationOption, type CommandSpec } from '../command';
import { printError, EXIT } from '../output/print';

const DEFAULT_TIMEOUT_MS = 5000;

async function askToStop(daemon: DaemonConnection, timeout: number): Promise<number> {
  const outcome = await daemon.request({ op: 'stop' }, timeout).catch((error: unknown) => error);
  daemon.close();
  if (!(outcome instanceof TimedOut)) return EXIT.ok;
  printError(outcome.message);
  return EXIT.none;
}

/** The socket of a daemon that runs may have been removed, and one that was killed leaves values. */
async function stopOwner(server: Server, address: Address, timeout: number): Promise<number> {
  const { pid = 0, connection } = (await findOwner(server, address)) ?? {};
  if (connection) return askToStop(connection, timeout);
  // A daemon ends when it finds that its variables have been removed from the server.
  await sweep(server);
  // One that is restarting after a crash may have looked at the server just before that.
  const restarted = await DaemonConnection.open(address.socket);
  if (restarted) return askToStop(restarted, timeout);
  if (await waitWhile(() => isDaemon(pid), timeout)) return EXIT.ok;
  printError(
    `the daemon is still running, but cannot be reached at ${address.socket}; run \`kill ${pid}\``,
  );
  return EXIT.none;
}

export async function stopDaemon(
  flags: GlobalFlags,
  timeout = DEFAULT_TIMEOUT_MS,
): Promise<number> {
  const address = addressOf(flags);
  const running = await DaemonConnection.open(address.socket);
  if (running) {
    const status = await askToStop(running, timeout);
    return status === EXIT.ok ? stopReturningOwner(address, timeout) : status;
  }
  const server = await serverAt(address).catch(() => undefined);
  if (!server) return EXIT.ok;
  requireOwnServer(server);
  return stopOwner(server, address, timeout);
}

/** If the daemon that stopped had no server, the one that does may be waiting to get its socket back. */
async function stopReturningOwner(address: Address, timeout: number): Promise<number> {
  const server = await serverAt(address).catch((error: unknown) =>
    error instanceof NoAnswer ? error : undefined,
  );
  if (server instanceof NoAnswer) {
    printError(
      `the daemon has stopped, but its values are still there: ${server.message}, and run \`statusd stop\` again`,
    );
    return EXIT.none;
  }
  const returned = server && (await findOwner(server, address))?.connection;
  return returned ? askToStop(returned, timeout) : EXIT.ok;
}

export const stop: CommandSpec<{ timeout?: number }> = {
  name: 'stop',
  aliases: ['kill', 'k'],
  summary: 'Stop the daemon and clear its tmux options.',
  details:
    'Exits 0 even if no daemon was running, and 1 if it did not stop in time or tmux does not answer.',
  options: [
    durationOption('--timeout <duration>', 'how long to wait for it to stop (default: 5s)'),
  ],
  example: 'statusd stop',
  run: (_, flags) => stopDaemon(flags, flags.timeout),
};
