import { merge, type Observable } from 'rxjs';
import { isPerson, rowFormat, rowsOf, type Connection, type Send } from './connection';
import { ifAnySession } from './quote';
import { requery } from './requery';

/** A client with someone behind it. */
export interface Person {
  name: string;
  session: string;
  window: string;
  pane: string;
  /** When they last pressed a key, and when their window last printed, in seconds. */
  activity: number;
  output: number;
  control: boolean;
  /** False only if their terminal has said so, which takes `focus-events`. */
  focused: boolean;
  zoomed: boolean;
  statusInterval: number;
}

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

function parsePeople(lines: readonly string[]): Person[] {
  return rowsOf('client', lines)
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
}

/** Everyone who is attached, the most recently active first. */
export async function readPeople(send: Send): Promise<Person[]> {
  return parsePeople((await send([ifAnySession(['list-clients', '-F', CLIENT])])).flat());
}

export const isLookingAt = (person: Person, pane: { id: string; window: string }) =>
  person.focused && person.window === pane.window && (!person.zoomed || person.pane === pane.id);

/** Nothing announces a key press. */
export function followPeople(
  { send, changed$ }: Connection,
  beats$: Observable<unknown>,
): Observable<Person[]> {
  return requery(merge(changed$, beats$), () => readPeople(send));
}
