import { defer, skip, switchMap, take, type Observable } from 'rxjs';
import type { Screen } from '../features/feature';
import { FEATURES } from '../features/registry';
import type { Send } from '../tmux/link/connection';
import { linkRemoval } from '../tmux/link/hooks';
import { commandLine, type Command } from '../tmux/link/quote';
import { requery } from '../tmux/link/requery';
import { SERVER_VARIABLES } from '../tmux/link/variables';
import { overlayRemoval } from '../tmux/overlay/plan';

/** For the options, for each feature and then for the link: the commands that undo the changes to tmux. */
export const readUndo = (send: Send): Promise<Command[][]> =>
  Promise.all([
    overlayRemoval(send),
    ...FEATURES.flatMap(({ undo }) => undo?.(send) ?? []),
    linkRemoval(send),
  ]);

/** Keeps those commands in the server, so that the watchdog can run them when no Node is left. */
export function keepUndoReady({ connection: { send }, demand$ }: Screen): Observable<unknown> {
  return defer(() => {
    let stored: string | undefined;
    async function store(): Promise<void> {
      // A line each, since an error drops the rest of its line.
      const script = (await readUndo(send)).map(commandLine).join('\n');
      if (script === stored) return;
      await send([['set-environment', '-gh', SERVER_VARIABLES.undo, script]]);
      stored = script;
      // The features react to the same demand, so one may have changed something meanwhile.
      await store();
    }
    return demand$.pipe(
      take(1),
      switchMap(() => requery(demand$.pipe(skip(1)), store)),
    );
  });
}
