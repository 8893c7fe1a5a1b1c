import { combineLatest, defer, finalize, map, tap, type Observable } from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { createMarks } from '../../streams/providers/mark/store';
import { createPanes } from '../../streams/runtime/panes';
import type { Target } from '../tmux/publish/targets';
import type { Detail } from '../tmux/view/panes';
import { EMPTY_VIEW, type View } from '../tmux/view/view';
import { wantsNotices } from './announce';
import type { Services } from './daemon';

/** How closely the panes must be followed. Undefined if nothing depends on them. */
export function neededDetail(
  { runtime, stored }: Services,
  targets$: Observable<readonly Target[]>,
): Observable<Detail | undefined> {
  const { changes$ } = runtime.keep(createMarks);
  return combineLatest([
    targets$,
    runtime.keep(createPanes).wanted$,
    changes$,
    stored.hasPanes$,
  ]).pipe(
    map(([targets, wanted, marks, hasPanes]) => {
      const local = targets.filter(({ scope }) => scope !== 'global');
      if (
        local.length + marks.size === 0 &&
        !wanted &&
        !hasPanes &&
        !wantsNotices(runtime.catalog)
      ) {
        return undefined;
      }
      const allWindows = local.some(({ use, provider }) => use?.allWindows && provider !== 'mark');
      return { allWindows, commands: wanted === 'commands' };
    }),
    distinctJson((detail) => [detail]),
  );
}

/** Tells the providers of each view, and ends what was kept for a pane with that pane. */
export function informingProviders(
  { runtime, stored }: Services,
  view$: Observable<View>,
): Observable<View> {
  const [panes, marks] = [runtime.keep(createPanes), runtime.keep(createMarks)];
  return defer(() => {
    panes.set(undefined);
    return view$;
  }).pipe(
    tap((view) => {
      const open = new Map(view.panes.map((pane) => [pane.id, pane]));
      const hasClosed = (pane: string, since: number) => since < view.askedAt && !open.has(pane);
      panes.set(view === EMPTY_VIEW ? undefined : open);
      marks.drop((pane, { at }) => hasClosed(pane, at));
      stored.dropPanes(hasClosed);
    }),
    finalize(() => panes.set(new Map())),
  );
}
