import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';

export const start: CommandSpec<object> = {
  name: 'start',
  summary: 'Start the daemon for this tmux server.',
  details:
    'Safe to repeat: the daemon reads the formats and the config again, and an older one is replaced. ' +
    'With a mistake in the config it still starts, says what is wrong, and exits 2.',
  example: `tmux run-shell -b 'statusd start'`,
  run: (_, flags) => startDaemon(flags),
};
