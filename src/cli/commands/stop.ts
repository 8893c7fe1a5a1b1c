import { setTimeout as sleep } from 'node:timers/promises';
import { readFileSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { isRunning } from '../../../streams/system/is-running';
import { sweep } from '../../daemon/sweep';
import { survey } from '../../tmux/link/survey';
import { addressOf, type Address, type GlobalFlags } from '../client/address';
import { DaemonConnection, TimedOut } from '../client/connection';
import { serverAt } from '../client/spawn-daemon';
import { durationOption, type CommandSpec } from '../command';
import { complain, EXIT } from '../output/print';

const DEFAULT_TIMEOUT_MS = 5000;
const POLL_MS = 25;
/** A daemon makes its socket again well within this time. */
const SOCKET_RETURNS_MS = 1000;

/** The pid in the server may be that of a daemon that was killed, and now another program's. */
const isDaemon = (pid: number) =>
  pid > 0 &&
  isRunning(pid) &&
  (attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('statusd')) ?? true);

async function waitWhile(holds: () => boolean | Promise<boolean>, ms: number): Promise<boolean> {
  const end = performance.now() + ms;
  while (await holds()) {
    if (performance.now() > end) return false;
    await sleep(POLL_MS);
  }
  return true;
}

/** The socket of a daemon that runs may have been removed, and one that was killed leaves values. */
async function stopUnreachable(
  address: Address,
  timeout: number,
): Promise<DaemonConnection | number> {
  const server = await serverAt(address).catch(() => undefined);
  if (!server) return EXIT.ok;
  const owner = Number((await survey(server).catch(() => undefined))?.owner);
  let returned: DaemonConnection | undefined;
  await waitWhile(
    async () => isDaemon(owner) && !(returned = await DaemonConnection.open(address.socket)),
    SOCKET_RETURNS_MS,
  );
  if (returned) return returned;
  // A daemon that finds itself swept from the server ends.
  await sweep(server);
  if (await waitWhile(() => isDaemon(owner), timeout)) return EXIT.ok;
  complain(`the daemon runs on, and cannot be reached at ${address.socket}; run \`kill ${owner}\``);
  return EXIT.none;
}

export async function stopDaemon(
  flags: GlobalFlags,
  timeout = DEFAULT_TIMEOUT_MS,
): Promise<number> {
  const address = addressOf(flags);
  const running =
    (await DaemonConnection.open(address.socket)) ?? (await stopUnreachable(address, timeout));
  if (typeof running === 'number') return running;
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
