import { rowFormat, rowsOf, type Send } from '../link/connection';
import { decodeNames, SERVER_VARIABLES, type Published } from '../link/variables';
import { commandLine, ifAnySession, type Command } from '../link/quote';
import { clearCommands } from './slots';

/** What an earlier or the present daemon has published, by the record in the server. */
export interface Leftovers {
  serverPid: number;
  owner: string;
  published: Published[];
  panes: string[];
}

export async function readLeftovers(send: Send): Promise<Leftovers> {
  const replies = await send([
    [
      'display-message',
      '-p',
      rowFormat('record', 'pid', SERVER_VARIABLES.owner, SERVER_VARIABLES.names),
    ],
    ifAnySession(['list-panes', '-a', '-F', rowFormat('pane', 'pane_id')]),
  ]);
  const [[serverPid, owner = '', names = ''] = []] = rowsOf('record', replies.flat());
  const panes = rowsOf('pane', replies.flat()).flat();
  return { serverPid: Number(serverPid), owner, published: decodeNames(names), panes };
}

/** Clears them and then runs `more`, unless another daemon has taken over since they were read. */
export function clearing(
  { owner, published, panes }: Leftovers,
  more: readonly Command[] = [],
): Command {
  const commands = [
    ...published.flatMap((one) => clearCommands(one, panes)),
    ['set-environment', '-gu', SERVER_VARIABLES.names],
    ...more,
  ];
  return ['if-shell', '-F', `#{==:#{${SERVER_VARIABLES.owner}},${owner}}`, commandLine(commands)];
}
