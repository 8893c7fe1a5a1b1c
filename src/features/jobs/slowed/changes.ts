import {
  catchError,
  combineLatest,
  EMPTY,
  filter,
  map,
  merge,
  of,
  skip,
  startWith,
  switchMap,
} from 'rxjs';
import type { Observable } from 'rxjs';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import type { Call, Tools } from '../job';
import { NETWORK } from '../on-change/inputs';
import { REDRAWS } from '../on-change/tmux-input';
import type { Changes } from './pace';

const NETWORK_POLL_MS = 4000;

const changesOf = (states$: Observable<unknown>) => states$.pipe(distinctJson(), skip(1));

/** Follows what most often changes a job's output. It begins with a move, since the job has just come on screen. */
export function followChanges(call: Call, tools: Tools): Observable<Changes> {
  const { runtime, screen, intervalMs } = tools;
  const branchIn = (path: string) =>
    runtime.readBuiltIn({ name: 'git', fields: ['branch'], place: { scope: 'path', path } }).pipe(
      filter(({ loading }) => !loading),
      map(({ values }) => [values.branch]),
      catchError(() => EMPTY),
    );
  const panes$ = combineLatest([screen.clients$, screen.view$]).pipe(
    filter(([, { byId }]) => byId !== undefined),
    map(([clients, { panes }]) =>
      panes.filter(({ id }) => clients.some(({ pane }) => pane === id)),
    ),
    distinctJson((panes) => panes.map(({ id, path }) => [id, path])),
  );
  const moves$ = merge(
    screen.listingPanes$,
    panes$.pipe(
      switchMap((panes, index) =>
        merge(
          index > 0 ? of(panes) : EMPTY,
          ...panes.map(({ path }) => (path ? changesOf(branchIn(path)) : EMPTY)),
        ),
      ),
    ),
    intervalMs ? EMPTY : changesOf(REDRAWS.follow(call, tools)),
  );
  const network$ = changesOf(NETWORK.follow(call, { ...tools, intervalMs: NETWORK_POLL_MS }));
  const now = () => runtime.system.clock.now();
  return combineLatest({
    movedAt: moves$.pipe(startWith(0), map(now)),
    networkAt: network$.pipe(map(now), startWith(0)),
  });
}
