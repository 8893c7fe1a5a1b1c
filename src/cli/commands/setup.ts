import { isatty } from 'node:tty';
import { Option } from 'commander';
import type { AgentName } from '../../protocol/agent-event';
import { addressOf } from '../client/address';
import { serverAt } from '../client/spawn-daemon';
import type { CommandSpec } from '../command';
import { LINE_OPTIONS } from '../line-flags';
import { add, type SetupFlags } from '../setup/add';
import { setUpAgent } from '../setup/agent';
import { AGENTS } from '../setup/agents';
import { findTmuxConfig } from '../setup/find-config';
import { guide } from '../setup/guided/guide';
import { setUpShell } from '../setup/shell';
import { undo } from '../setup/undo';

const TMUX_FLAGS = ['preset', 'theme', 'separator', 'icons', 'migrate'];

export const setup: CommandSpec<SetupFlags & { agent?: AgentName; shell?: string | true }> = {
  name: 'setup',
  summary: 'Add statusd to your tmux config, and start it.',
  details:
    'On a terminal and with no options, it guides you through the choices, and shows each in your status line. It shows one marked block and asks before adding it. Your own lines are not changed. Safe to repeat.',
  options: [
    ...LINE_OPTIONS,
    new Option('--migrate', 'keep your status line, and take over its #() jobs').conflicts([
      'preset',
      'theme',
      'separator',
    ]),
    new Option(
      '--agent <name>',
      "instead, add hooks that mark a coding agent's pane to its settings",
    )
      .choices(Object.keys(AGENTS))
      .conflicts([...TMUX_FLAGS, 'shell']),
    new Option(
      '--shell [name]',
      'instead, add the shell hook to bash, zsh or fish (default: $SHELL)',
    ).conflicts(TMUX_FLAGS),
    new Option('-y, --yes', 'do not ask'),
    new Option('--print', 'print the block or the diff, and change nothing'),
    new Option('--undo', 'remove the block, and stop the daemon; or undo --agent or --shell'),
  ],
  example: 'statusd setup --migrate',
  async run(_, flags) {
    if (flags.agent) return setUpAgent(AGENTS[flags.agent], flags);
    if (flags.shell !== undefined) return setUpShell(flags.shell, flags);
    const server = await serverAt(addressOf(flags), { mustReach: !flags.print });
    const hasFlags = [...TMUX_FLAGS, 'yes', 'print'].some((name) => name in flags);
    const isGuided = !hasFlags && isatty(0) && isatty(1) && process.env.TERM !== 'dumb';
    const act = flags.undo ? undo : isGuided ? guide : add;
    return act(await findTmuxConfig(server, process.env), server, flags);
  },
};
