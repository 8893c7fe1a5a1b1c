import type { Person } from '../view/people';
import type { Write } from './publisher';
import type { Command } from '../link/quote';

/** A line that tmux redraws this often by itself picks up periodic values soon enough. */
const BRISK_INTERVAL_SECS = 2;
const SCRATCH = '@statusd_redraw';

export interface Audience {
  people: readonly Person[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
}

/** What shows new hidden variables on people's status lines, without repainting their panes. */
export function redrawCommands(writes: readonly Write[], { people, hasJobs }: Audience): Command[] {
  if (writes.length === 0) return [];
  if (hasJobs) {
    // `refresh-client -S` kills running `#()` jobs. Only a first value is worth a full repaint.
    const first = writes.some((write) => write.first);
    return first
      ? [
          ['set-option', '-g', SCRATCH, ''],
          ['set-option', '-gu', SCRATCH],
        ]
      : [];
  }
  const periodic = writes.every(({ cause }) => cause === 'tick');
  const isBrisk = ({ statusInterval }: Person) =>
    statusInterval > 0 && statusInterval <= BRISK_INTERVAL_SECS;
  return people
    .filter((person) => !person.control && !(periodic && isBrisk(person)))
    .map(({ name }) => ['refresh-client', '-S', '-t', name]);
}
