import { commandLine, type Command } from '../link/quote';
import type { Person } from '../view/people';
import type { Write } from './publisher';

/** A line that tmux redraws this often by itself picks up periodic values soon enough. */
const BRISK_INTERVAL_SECS = 2;

export interface Audience {
  people: readonly Person[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
}

/** Under `if-shell`, so that a client that has just left does not drop the rest of the line. */
const refresh = ({ name }: Person): Command => [
  'if-shell',
  '-F',
  '1',
  commandLine([['refresh-client', '-S', '-t', name]]),
];

/**
 * `refresh-client -S` kills running `#()` jobs. Setting a pane's input to what it already is also
 * redraws the status line, and the borders, and fires no hook.
 */
function nudge({ session }: Person): Command {
  const select = (flag: string) => commandLine([['select-pane', flag, '-t', `${session}:`]]);
  return ['if-shell', '-F', '-t', `${session}:`, '#{pane_input_off}', select('-d'), select('-e')];
}

/** What shows new hidden variables on people's status lines, without repainting their panes. */
export function redrawCommands(writes: readonly Write[], { people, hasJobs }: Audience): Command[] {
  if (writes.length === 0) return [];
  const periodic = writes.every(({ cause }) => cause === 'tick');
  const isBrisk = ({ statusInterval }: Person) =>
    statusInterval > 0 && statusInterval <= BRISK_INTERVAL_SECS;
  const waiting = people.filter((person) => !person.control && !(periodic && isBrisk(person)));
  if (!hasJobs) return waiting.map(refresh);
  return [...new Map(waiting.map((person) => [person.session, person])).values()].map(nudge);
}
