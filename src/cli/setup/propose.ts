import { homeDirectory, isWithin } from '../../../streams/system/directories';
import { printable } from '../../../streams/text/printable';
import { shellQuote } from '../../../streams/text/shell-quote';
import { print } from '../output/print';
import { requireWritable, save } from '../tmux-conf/file';
import type { SetupFlags } from './add';
import { confirmed } from './confirm';
import { describeEdit, type Edit } from './diff';

/** A path as one word of a shell, relative to the home directory if it can be, since dotfiles travel. */
export function portablePath(path: string, quote = shellQuote): string {
  const home = homeDirectory(process.env);
  return home !== '/' && isWithin(path, home)
    ? `~/${quote(path.slice(home.length + 1))}`
    : quote(path);
}

/** Shows the edits as a diff, asks, and makes them. */
export async function propose(
  plan: () => Edit[],
  flags: SetupFlags,
): Promise<'needless' | 'printed' | 'refused' | 'made'> {
  const changes = () => plan().filter(({ before, after }) => before !== after);
  const edits = changes();
  if (edits.length === 0) return 'needless';
  print(...edits.flatMap(describeEdit));
  if (flags.print) return 'printed';
  for (const { path } of edits) requireWritable(path);
  if (!flags.yes && !flags.undo && !(await confirmed('Make this change?'))) {
    print('Nothing was changed.');
    return 'refused';
  }
  // A file may have been edited while the question waited.
  for (const { path, after } of changes()) {
    save(path, after);
    print(printable(`${after === undefined ? 'Removed' : 'Wrote'} ${path}.`));
  }
  return 'made';
}
