import { combineLatest, defer, finalize, map, tap, type Observable } from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { createMarks } from '../features/marks/store';
import { createPanes } from '../../streams/runtime/inputs';
import type { Target } from '../tmux/demand/targets';
import type { Detail } from '../tmux/view/panes';
import { EMPTY_VIEW, type View } from '../tmux/view/view';
import { wantsNotices } from './messages';
import type { Services } from './services';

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

/** Tells the providers of each view. */
export function informingProviders(
  { runtime }: Services,
  view$: Observable<View>,
): Observable<View> {
  const panes = runtime.keep(createPanes);
  return defer(() => {
    panes.set(undefined);
    return view$;
  }).pipe(
    tap((view) =>
      panes.set(
        view === EMPTY_VIEW ? undefined : new Map(view.panes.map((pane) => [pane.id, pane])),
      ),
    ),
    finalize(() => panes.set(new Map())),
  );
}

/** Ends what was kept for a pane when that pane closes. */
export function dropClosedPanes({ runtime, stored }: Services, view$: Observable<View>) {
  return view$.pipe(
    tap(({ panes, askedAt }) => {
      const open = new Set(panes.map(({ id }) => id));
      const hasClosed = (pane: string, since: number) => since < askedAt && !open.has(pane);
      runtime.keep(createMarks).drop((pane, { at }) => hasClosed(pane, at));
      stored.dropPanes(hasClosed);
    }),
  );
}
