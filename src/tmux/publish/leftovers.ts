import { rowFormat, rowsOf, type Send } from '../link/connection';
import { decodeNames, SERVER_VARIABLES, type Published } from '../link/variables';
import { ifAnySession, onlyIf, type Command } from '../link/quote';
import { clearCommands } from './slots';

export interface Leftover extends Published {
  /** The panes that it may be set on; for a table, its keys. */
  slots: readonly string[];
}

/** What an earlier or the present daemon has published, by the record in the server. */
export interface Leftovers {
  serverPid: number;
  owner: string;
  published: Leftover[];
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
  const recorded = decodeNames(names);
  const hasTable = recorded.some(({ kind }) => kind === 'table');
  const [variables = []] = hasTable ? await send([['show-environment', '-gh']]) : [];
  const keysOf = (name: string) =>
    variables
      .filter((line) => line.startsWith(name))
      .map((line) => line.slice(name.length, line.indexOf('=')));
  const published = recorded.map((one) => ({
    ...one,
    slots: one.kind === 'table' ? keysOf(one.name) : panes,
  }));
  return { serverPid: Number(serverPid), owner, published };
}

/** Clears them and then runs `more`, unless another daemon has taken over since they were read. */
export function clearing({ owner, published }: Leftovers, more: readonly Command[] = []): Command {
  const commands = [
    ...published.flatMap((one) => clearCommands(one, one.slots)),
    ['set-environment', '-gu', SERVER_VARIABLES.names],
    ...more,
  ];
  return onlyIf(`#{==:#{${SERVER_VARIABLES.owner}},${owner}}`, ...commands);
}
