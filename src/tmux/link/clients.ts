import { isPerson, rowFormat, rowsOf, type Person, type Send, type Snapshot } from './connection';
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

export function parsePeople(lines: readonly string[]): Pick<Snapshot, 'people' | 'scripts'> {
  const rows = rowsOf('client', lines);
  const people = rows
    .filter(([flags = '']) => isPerson(flags))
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
  const scripts = rows.flatMap(([flags = '', name = '']) => (isPerson(flags) ? [] : [name]));
  return { people, scripts };
}

/** Everyone who is attached, the most recently active first. */
export async function readPeople(send: Send): Promise<Person[]> {
  return parsePeople((await send([LIST_CLIENTS])).flat()).people;
}

export const isLookingAt = (person: Person, pane: { id: string; window: string }) =>
  person.focused && person.window === pane.window && (!person.zoomed || person.pane === pane.id);
