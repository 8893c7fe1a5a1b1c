import type { Environment } from '../../../streams/system/directories';
import { SERVER_VARIABLES } from '../../tmux/link/variables';
import { isDaemon } from '../../tmux/link/owner';
import { readClients } from '../../tmux/link/clients';
import { commandLine } from '../../tmux/link/quote';
import { sendOnce } from '../../tmux/link/send-once';
import type { Server } from '../../tmux/link/server';
import { readServerState } from '../../tmux/link/server-state';
import { GAVE_UP_HOOK, removeHook } from '../../tmux/link/hooks';
import { showMessage } from '../../tmux/publish/messages';
import { createLog } from './log';
import { sweep } from './sweep';

const MOST_RESTARTS = 3;
const WITHIN_MS = 3_600_000;

const GAVE_UP = `the daemon crashed ${MOST_RESTARTS + 1} times in an hour and is now off; see \`statusd logs\`, then run \`statusd start\``;

/** The crashes that still count, with the one that has just happened. */
export function recentCrashes(earlier: readonly number[], now: number): number[] {
  return [...earlier.filter((at) => now - at < WITHIN_MS), now];
}

export const mayRestart = (crashes: readonly number[]) => crashes.length <= MOST_RESTARTS;

export const describeRestart = (crashes: readonly number[]) =>
  `the daemon crashed or was killed, and has restarted (${crashes.length} of at most ${MOST_RESTARTS} times an hour); see \`statusd logs\``;

/** Clears the values, and tells whoever is attached, or else the next to attach. */
export async function giveUp(server: Server, socket: string, env: Environment): Promise<void> {
  const owner = (await readServerState(server))?.owner;
  if (!owner || isDaemon(Number(owner))) return;
  createLog(env, socket).logger.fatal(GAVE_UP);
  await sweep(server, process.pid);
  const send = sendOnce(server);
  const clients = await readClients(send);
  if (clients.length > 0) {
    showMessage({ send, server }, clients, GAVE_UP);
    return;
  }
  const tell = commandLine([['display-message', '-d', '6000', `statusd: ${GAVE_UP}`]]);
  const action = commandLine([
    removeHook(GAVE_UP_HOOK),
    ['if-shell', '-F', `#{==:#{${SERVER_VARIABLES.owner}},}`, tell],
  ]);
  await send([['set-option', '-g', GAVE_UP_HOOK, action]]);
}
