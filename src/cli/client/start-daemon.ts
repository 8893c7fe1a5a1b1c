import { isatty } from 'node:tty';
import { requireFreeDescriptors } from '../../../streams/system/descriptors';
import type { Environment } from '../../../streams/system/directories';
import { currentBuild } from '../../protocol/build';
import { requireOwnServer } from '../../tmux/link/owner';
import { findServer } from '../../tmux/link/server';
import { tmuxSocketPath } from '../../tmux/link/socket-path';
import { printError, EXIT } from '../output/print';
import { addressOf, type GlobalFlags } from './address';
import { spawnDaemon } from './spawn-daemon';
import { withDaemon } from './with-daemon';

/** Under `run-shell`, output covers a pane until `q` is pressed, so warnings are shown as a message. */
const underRunShell = () => Boolean(process.env.TMUX && !process.env.TMUX_PANE) && !isatty(2);

/** Makes sure that a daemon of this build, or a newer one, serves the tmux server. */
export async function startDaemon(flags: GlobalFlags, env?: Environment): Promise<number> {
  requireFreeDescriptors();
  const server = await findServer(tmuxSocketPath(flags, process.env), process.env);
  requireOwnServer(server);
  let fresh = false;
  const { problems, warnings = [] } = await withDaemon(
    addressOf(flags),
    async (daemon) => {
      const started = await daemon.request({
        op: 'start',
        build: currentBuild(),
        server,
        fresh,
        announce: underRunShell(),
      });
      // The only answer to `stop` is a closed connection, upon which a new daemon is started.
      return started.outdated ? daemon.request({ op: 'stop' }) : started;
    },
    async ({ socket }) => {
      await spawnDaemon({ socket, server }, env);
      fresh = true;
    },
  );
  [...problems, ...warnings].forEach(printError);
  return problems.length > 0 ? EXIT.error : EXIT.ok;
}
