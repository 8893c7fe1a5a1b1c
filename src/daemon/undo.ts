import {
  debounceTime,
  distinctUntilChanged,
  concatMap,
  type Observable,
  type SchedulerLike,
} from 'rxjs';
import type { Screen } from '../features/feature';
import { FEATURES } from '../features/registry';
import type { Send } from '../tmux/link/connection';
import { linkRemoval } from '../tmux/link/hooks';
import { commandLine, type Command } from '../tmux/link/quote';
import { SERVER_VARIABLES } from '../tmux/link/variables';

/** By then the features have made their own changes, and the first values are on screen. */
const SETTLE_MS = 100;

/** For each feature, and last for the link: the commands that undo its changes to tmux. */
export const readUndo = (send: Send): Promise<Command[][]> =>
  Promise.all([...FEATURES.flatMap(({ undo }) => undo?.(send) ?? []), linkRemoval(send)]);

/** Keeps those commands in the server, so that the watchdog can run them when no Node is left. */
export function keepUndoReady(
  { connection: { send }, demand$ }: Screen,
  scheduler: SchedulerLike,
): Observable<unknown> {
  return demand$.pipe(
    debounceTime(SETTLE_MS, scheduler),
    // A line each, since an error drops the rest of its line.
    concatMap(async () => (await readUndo(send)).map(commandLine).join('\n')),
    distinctUntilChanged(),
    concatMap((script) => send([['set-environment', '-gh', SERVER_VARIABLES.undo, script]])),
  );
}
