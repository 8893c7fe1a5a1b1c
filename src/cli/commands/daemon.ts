import { requireOwnServer } from '../../tmux/link/owner';
import { addressOf } from '../client/address';
import { findOwner } from '../client/owner';
import { serverAt } from '../client/spawn-daemon';
import type { CommandSpec } from '../command';
import { printError, EXIT } from '../output/print';

export const daemon: CommandSpec<object> = {
  name: 'daemon',
  aliases: ['d'],
  summary: 'Run the daemon in the foreground.',
  details:
    'Useful for debugging. The daemon is not restarted after a crash. If no tmux server is running, it still answers commands such as get.',
  example: 'STATUSD_LOG=debug statusd daemon',
  async run(_, flags) {
    const address = addressOf(flags);
    const server = await serverAt(address);
    if (server) requireOwnServer(server);
    const owner = server && (await findOwner(server, address));
    owner?.connection?.close();
    if (!owner) {
      const { runDaemon } = await import('../../daemon/process/main');
      await runDaemon({ socket: address.socket, server, foreground: true }, (problems) =>
        problems.forEach(printError),
      );
    }
    printError('a daemon is already running; stop it with `statusd stop`');
    return EXIT.error;
  },
};
