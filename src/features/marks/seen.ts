import { combineLatest, filter, mergeMap, tap, timer } from 'rxjs';
import { isResult, type Mark } from '../../../streams/runtime/marks';
import type { Clock } from '../../../streams/system/clock';
import { isLookingAt, readClients } from '../../tmux/link/clients';
import type { Screen } from '../feature';
import type { Marks } from './store';

/** A mark on a pane that is being looked at stays long enough to be read. */
const SHOWN_MS = 1500;

/** Clears a result once a client has shown the pane. */
export function clearSeenMarks(
  marks: Marks,
  { connection: { send }, clients$, view$ }: Screen,
  clock: Clock,
) {
  const seen = new WeakSet<Mark>();
  return combineLatest([marks.changes$, clients$, view$]).pipe(
    filter(([all]) => all.size > 0),
    mergeMap(([all, clients, { panes }]) =>
      [...all].flatMap(([id, mark]) => {
        if (seen.has(mark) || !isResult(mark)) return [];
        const pane = panes.find(
          (one) => one.id === id && clients.some((client) => isLookingAt(client, one)),
        );
        if (pane) seen.add(mark);
        return pane ? [{ mark, pane }] : [];
      }),
    ),
    // Nothing announces a zoom or a loss of focus, so `clients$` may be behind.
    mergeMap(async ({ mark, pane }) => {
      if ((await readClients(send)).some((client) => isLookingAt(client, pane))) return mark;
      seen.delete(mark);
      return undefined;
    }),
    filter((mark) => mark !== undefined),
    mergeMap((mark) =>
      timer(
        Math.min(SHOWN_MS, Math.max(0, mark.at + SHOWN_MS - clock.now())),
        clock.scheduler,
      ).pipe(tap(() => marks.drop((_, other) => other === mark))),
    ),
  );
}
