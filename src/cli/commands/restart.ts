import { requireFreeDescriptors } from '../../../streams/system/descriptors';
import { addressOf } from '../client/address';
import { serverAt } from '../client/spawn-daemon';
import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';
import { stopDaemon } from './stop';

export const restart: CommandSpec<object> = {
  name: 'restart',
  summary: "Restart the daemon with this shell's environment variables.",
  example: 'statusd restart',
  async run(_, flags) {
    // Whatever would fail the start is found first, while the old daemon still runs.
    requireFreeDescriptors();
    await serverAt(addressOf(flags), { mustReach: true });
    return (await stopDaemon(flags)) || startDaemon(flags);
  },
};
