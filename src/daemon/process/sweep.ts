import type { Send } from '../../tmux/link/connection';
import { SERVER_VARIABLES } from '../../tmux/link/variables';
import { isDaemon } from '../../tmux/link/owner';
import { sendOnce } from '../../tmux/link/send-once';
import type { Server } from '../../tmux/link/server';
import { clearing, readLeftovers } from '../../tmux/publish/leftovers';
import { readUndo } from '../undo';

const TIMEOUT_MS = 2000;

export async function clearValues(send: Send): Promise<void> {
  await send([clearing(await readLeftovers(send))]);
}

/**
 * Removes all that a daemon has put in the server, by the record there, so it also works after a
 * crash. With `daemon`, it does nothing if another has taken over. Returns whether tmux answered.
 */
export async function sweep(
  server: Server,
  daemon?: number,
  send = sendOnce(server, TIMEOUT_MS),
): Promise<boolean> {
  async function run() {
    const [leftovers, undo] = await Promise.all([readLeftovers(send), readUndo(send)]);
    const { serverPid, owner } = leftovers;
    const hasSuccessor = daemon && Number(owner) !== daemon && isDaemon(Number(owner));
    if (serverPid !== server.pid || hasSuccessor) return true;
    const records = [SERVER_VARIABLES.owner, SERVER_VARIABLES.undo];
    const unset = records.map((name) => ['set-environment', '-gu', name]);
    await send([clearing(leftovers, [...unset, ...undo.flat()])]);
    return true;
  }
  const late = new Promise<boolean>((done) => setTimeout(done, TIMEOUT_MS, false).unref());
  return Promise.race([run().catch(() => false), late]);
}
