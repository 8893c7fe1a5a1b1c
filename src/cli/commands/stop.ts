import { sweep } from '../../tmux/publish/sweep';
import { addressOf, type GlobalFlags } from '../client/address';
import { DaemonConnection, TimedOut } from '../client/connection';
import { serverAt } from '../client/spawn-daemon';
import { durationOption, type CommandSpec } from '../command';
import { complain, EXIT } from '../output/print';

const DEFAULT_TIMEOUT_MS = 5000;

export async function stopDaemon(
  flags: GlobalFlags,
  timeout = DEFAULT_TIMEOUT_MS,
): Promise<number> {
  const address = addressOf(flags);
  const running = await DaemonConnection.open(address.socket);
  if (!running) {
    // One that was killed may have left its values behind.
    const server = await serverAt(address).catch(() => undefined);
    if (server) await sweep(server);
    return EXIT.ok;
  }
  const outcome = await running.request({ op: 'stop' }, timeout).catch((error: unknown) => error);
  running.close();
  if (!(outcome instanceof TimedOut)) return EXIT.ok;
  complain(outcome.message);
  return EXIT.none;
}

export const stop: CommandSpec<{ timeout?: number }> = {
  name: 'stop',
  aliases: ['kill', 'k'],
  summary: 'End the daemon and clear what it published.',
  details: 'Exits 0 also when none was running, and 1 when it did not end in time.',
  options: [durationOption('--timeout <duration>', 'how long to wait for its end (default: 5s)')],
  example: 'statusd stop',
  run: (_, flags) => stopDaemon(flags, flags.timeout),
};
