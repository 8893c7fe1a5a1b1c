import { usersValuesQuery } from '../demand/ownership';
import { rowFormat, rowsOf, type Send } from '../link/connection';
import { decodeNames, SERVER_VARIABLES, type Published } from '../link/variables';
import { ifAnySession, onlyIf, type Command } from '../link/quote';
import { clearCommands } from './slots';

export interface Leftover extends Published {
  /** The panes that it may be set on; for a table, its keys. */
  slots: readonly string[];
  /** The user has set its global value since. */
  isUsers: boolean;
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
  const query = usersValuesQuery(recorded);
  const [[variables = []], values] = await Promise.all([
    send(hasTable ? [['show-environment', '-gh']] : []),
    send(query.commands),
  ]);
  const users = query.parse(values);
  const keysOf = (name: string) =>
    variables
      .filter((line) => line.startsWith(name))
      .map((line) => line.slice(name.length, line.indexOf('=')));
  const published = recorded.map((one) => ({
    ...one,
    slots: one.kind === 'table' ? keysOf(one.name) : panes,
    isUsers: users.has(one.name),
  }));
  return { serverPid: Number(serverPid), owner, published };
}

/** Clears them and then runs `more`, unless another daemon has taken over since they were read. */
export function clearing({ owner, published }: Leftovers, more: readonly Command[] = []): Command {
  const commands = [
    ...published.flatMap((one) => clearCommands(one, one.slots, one.isUsers)),
    ...[SERVER_VARIABLES.names, SERVER_VARIABLES.taken].map((name) => [
      'set-environment',
      '-gu',
      name,
    ]),
    ...more,
  ];
  return onlyIf(`#{==:#{${SERVER_VARIABLES.owner}},${owner}}`, ...commands);
}
