import { concatMap, distinctUntilChanged, EMPTY, map, startWith, switchMap } from 'rxjs';
import type { Observable } from 'rxjs';
import type { Send } from '../../tmux/link/connection';
import { hook, missingHooks, removeHook, WAKE } from '../../tmux/link/hooks';
import { commandLine } from '../../tmux/link/quote';
import type { Screen } from '../feature';
import { IS_REFIT_DUE } from './tab-table';

/** The events that change the width of a tab or of the session's name. A poll finds any other. */
const HOOKS = [
  'window-renamed',
  'session-renamed',
  'alert-bell',
  'alert-activity',
  'alert-silence',
  'after-resize-pane',
].map(hook);

/**
 * The condition keeps a spinner in a window's name, or a stream of bells, from waking the daemon.
 * In braces the command is parsed only once; as a string it would leak memory at each event.
 */
const ACTION = `${commandLine([['if-shell', '-F', IS_REFIT_DUE]])} { ${commandLine([WAKE])} }`;

export const HOOK_REMOVAL = HOOKS.map(removeHook);

async function setHooks(send: Send): Promise<unknown> {
  const missing = await missingHooks(send, HOOKS);
  return send(missing.map((name) => ['set-option', '-gq', name, ACTION]));
}

/** While a theme draws the line, has tmux announce what needs a new fit. A reload may clear the hooks. */
export function announceRefits({ connection, demand$ }: Screen, reloads$: Observable<unknown>) {
  const { send, hasEventClient } = connection;
  if (!hasEventClient) return EMPTY;
  return demand$.pipe(
    map(({ tables }) => tables.length > 0),
    distinctUntilChanged(),
    switchMap((isThemed, index) => {
      if (!isThemed) return index > 0 ? send(HOOK_REMOVAL) : EMPTY;
      return reloads$.pipe(
        startWith(undefined),
        concatMap(() => setHooks(send)),
      );
    }),
  );
}
