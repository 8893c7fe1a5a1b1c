import type { Observable } from 'rxjs';
import type { Connection } from '../connection';
import { END_LINK, KILL_SERVER_ALIAS, LINK_VARIABLES, removeHook } from '../hooks';
import { commandLine } from '../quote';
import { requery } from '../requery';

/** Time for the link's clients to exit. */
const PAUSE_SECONDS = '0.05';

/*
 * A server that is exiting refuses new clients until all of its own have left, so with the link's
 * three `tmux kill-server; tmux new` would usually fail. This alias ends the link first.
 */
const ALIAS = `kill-server=${commandLine([
  ['set-environment', '-gh', LINK_VARIABLES.ending, '1'],
  END_LINK,
  ['run-shell', '-d', PAUSE_SECONDS],
  ['kill-server'],
])}`;

async function restoreAlias({ send }: Connection): Promise<void> {
  const lines = (await send([['show-options', '-s', 'command-alias']])).flat();
  const aliases = lines.filter((line) => /^command-alias\[\d+\] ["']?kill-server=/.test(line));
  const isSet = aliases.some((line) => line.startsWith(KILL_SERVER_ALIAS));
  const hasUsers = aliases.some((line) => !line.startsWith(KILL_SERVER_ALIAS));
  if (isSet && hasUsers) await send([removeHook(KILL_SERVER_ALIAS)]);
  if (!isSet && !hasUsers) await send([['set-option', '-s', KILL_SERVER_ALIAS, ALIAS]]);
}

/** Sets the alias unless the user has one of their own. A reload may add theirs, or clear ours. */
export const keepKillServerAlias = (connection: Connection, reloads$: Observable<unknown>) =>
  requery(reloads$, () => restoreAlias(connection));
