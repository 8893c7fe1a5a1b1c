import {
  showsScreen,
  rowFormat,
  rowsOf,
  type Client,
  type Send,
  type Snapshot,
} from './connection';
import { ifAnySession } from './quote';

const CLIENT = rowFormat(
  'client',
  'client_flags',
  'client_name',
  'session_id',
  'window_id',
  'pane_id',
  'client_activity',
  'window_activity',
  'status-interval',
  'window_zoomed_flag',
);

export const LIST_CLIENTS = ifAnySession(['list-clients', '-F', CLIENT]);

export function parseClients(lines: readonly string[]): Pick<Snapshot, 'clients' | 'headless'> {
  const rows = rowsOf('client', lines);
  const clients = rows
    .filter(([flags = '']) => showsScreen(flags))
    .map(
      ([
        flags = '',
        name = '',
        session = '',
        window = '',
        pane = '',
        activity,
        output,
        interval,
        zoomed,
      ]) => ({
        name,
        session,
        window,
        pane,
        activity: Number(activity),
        output: Number(output),
        control: flags.includes('control-mode'),
        focused: flags.includes('focused'),
        zoomed: zoomed === '1',
        statusInterval: Number(interval),
      }),
    )
    .reverse()
    .sort((a, b) => b.activity - a.activity);
  const headless = rows.flatMap(([flags = '', name = '']) => (showsScreen(flags) ? [] : [name]));
  return { clients, headless };
}

/** Everyone who is attached, the most recently active first. */
export async function readClients(send: Send): Promise<Client[]> {
  return parseClients((await send([LIST_CLIENTS])).flat()).clients;
}

export const isLookingAt = (client: Client, pane: { id: string; window: string }) =>
  client.focused && client.window === pane.window && (!client.zoomed || client.pane === pane.id);
