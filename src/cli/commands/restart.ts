import { requireFreeDescriptors } from '../../../streams/system/descriptors';
import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';
import { stopDaemon } from './stop';

export const restart: CommandSpec<object> = {
  name: 'restart',
  summary: "Restart the daemon with this shell's environment variables.",
  example: 'statusd restart',
  async run(_, flags) {
    requireFreeDescriptors();
    return (await stopDaemon(flags)) || startDaemon(flags);
  },
};
