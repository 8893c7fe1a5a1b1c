import { Option } from 'commander';
import { addressOf } from '../client/address';
import { serverAt } from '../client/spawn-daemon';
import type { CommandSpec } from '../command';
import { LINE_OPTIONS } from '../line-flags';
import { add, type SetupFlags } from '../setup/add';
import { findTmuxConfig } from '../setup/find-config';
import { undo } from '../setup/undo';

export const setup: CommandSpec<SetupFlags> = {
  name: 'setup',
  summary: 'Add statusd to your tmux config, and start it.',
  details:
    'It shows one marked block and asks before adding it. Your own lines are not changed. Safe to repeat.',
  options: [
    ...LINE_OPTIONS,
    new Option('--migrate', 'keep your status line, and take over its #() jobs').conflicts([
      'preset',
      'theme',
      'separator',
    ]),
    new Option('-y, --yes', 'do not ask'),
    new Option('--print', 'print the block, and change nothing'),
    new Option('--undo', 'remove the block, and stop the daemon'),
  ],
  example: 'statusd setup --migrate',
  async run(_, flags) {
    const server = await serverAt(addressOf(flags), { mustReach: !flags.print });
    const act = flags.undo ? undo : add;
    return act(await findTmuxConfig(server, process.env), server, flags);
  },
};
