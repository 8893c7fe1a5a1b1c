import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';

export const start: CommandSpec<object> = {
  name: 'start',
  summary: 'Start the daemon for this tmux server.',
  details:
    'It is safe to run this again: the daemon rereads the tmux formats and the config, and a daemon from an older version is replaced. ' +
    'If the config has an error, the daemon still starts, and the command prints the error and exits 2.',
  example: `tmux run-shell -b 'statusd start'`,
  run: (_, flags) => startDaemon(flags),
};
