import { spawnSync } from 'node:child_process';
import { commandArguments, type Command } from '../../tmux/link/quote';
import { clientArguments, clientEnvironment, currentBinary } from '../../tmux/link/server';
import { addressOf } from '../client/address';
import { serverAt } from '../client/spawn-daemon';
import { ask } from '../client/with-daemon';
import type { CommandSpec } from '../command';
import { EXIT } from '../output/print';

/** A popup closes when its command succeeds. So one that ends at once counts as failed, and its output can be read. */
const RUNNER = 'start=$(date +%s); /bin/sh -c "$1" && [ $(($(date +%s) - start)) -ge 2 ]';
/** tmux takes 16 KiB of arguments. */
const LONGEST_VALUE = 500;
const MOST_VARIABLES = 24;

function popupFor(
  command: string,
  variables: Readonly<Record<string, string>>,
  client: string,
  pane: string,
): Command {
  const assigned = Object.entries(variables)
    .slice(-MOST_VARIABLES)
    .flatMap(([name, value]) => ['-e', `${name}=${value.slice(0, LONGEST_VALUE)}`]);
  const size = ['-w', '80%', '-h', '80%'];
  const where = ['-c', client, '-t', pane, '-d', '#{pane_current_path}'];
  return [
    'display-popup',
    '-EE',
    ...size,
    ...where,
    ...assigned,
    '/bin/sh',
    '-c',
    RUNNER,
    'sh',
    command,
  ];
}

export const click: CommandSpec = {
  name: 'click',
  arguments: '<range> <client> <pane>',
  summary: 'Do what a click on a part does.',
  details:
    "statusd's mouse binding runs this. It opens the part's `click` command in a popup, or goes to the pane that a red part names.",
  example: "statusd click '#{mouse_status_range}' '#{client_name}' '#{pane_id}'",
  async run([range = '', client = '', pane = ''], flags) {
    const address = addressOf(flags);
    const [action, server] = await Promise.all([
      ask(address, { op: 'click', range, pane }),
      serverAt(address),
    ]);
    const command = action.popup
      ? popupFor(action.popup.command, action.popup.variables, client, pane)
      : action.pane && ['switch-client', '-c', client, '-t', action.pane];
    if (!command || !server) return EXIT.ok;
    // This waits until the popup closes, so it cannot go through the daemon's link.
    const args = [...clientArguments(server), ...commandArguments([command])];
    spawnSync(currentBinary(server), args, { env: clientEnvironment(), stdio: 'ignore' });
    return EXIT.ok;
  },
};
