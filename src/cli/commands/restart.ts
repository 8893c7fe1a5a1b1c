import { requireFreeDescriptors } from '../../../streams/system/descriptors';
import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';
import { stopDaemon } from './stop';

export const restart: CommandSpec<object> = {
  name: 'restart',
  summary: "Stop the daemon, and start it with this shell's environment.",
  example: 'statusd restart',
  async run(_, flags) {
    requireFreeDescriptors();
    return (await stopDaemon(flags)) || startDaemon(flags);
  },
};
