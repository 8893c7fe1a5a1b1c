import {
  combineLatest,
  filter,
  ignoreElements,
  map,
  merge,
  shareReplay,
  tap,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { Connection } from '../link/seated/control-client';
import type { Sitting } from '../link/seated/keep-seat';
import { followActivity, followPanes } from './panes';
import { nextFocus, sceneOf, type Focus, type Scene } from './view';
import type { Daemon } from '../../daemon/daemon';
import { followShellReports, removeShellReports } from '../../daemon/shell-reports';

/** Who sees which pane. Output in a shown window is passed on as activity in its directories. */
export function followScene(
  daemon: Daemon,
  connection: Connection,
  sitting$: Observable<Sitting>,
  allWindows: boolean,
): Observable<Scene> {
  const { runtime } = daemon;
  const { env } = runtime.system;
  const known = new Map<string, { directory: string; kubeconfig: string }>();
  const reports$ = followShellReports(runtime.system).pipe(
    filter(({ serverPid, pane, directory, kubeconfig }) => {
      const before = known.get(pane);
      return (
        serverPid === connection.server.pid &&
        (before?.directory !== directory || before.kubeconfig !== kubeconfig)
      );
    }),
    tap((report) => known.set(report.pane, report)),
  );
  const panes$ = followPanes(connection, allWindows, reports$).pipe(
    tap((panes) => {
      const closed = [...known.keys()].filter((id) => !panes.some((pane) => pane.id === id));
      for (const pane of closed) known.delete(pane);
      if (closed.length > 0) {
        removeShellReports(env, connection.server.pid, (pane) => !closed.includes(pane));
      }
    }),
    shareReplay({ bufferSize: 1, refCount: true }),
  );
  const activity$ = followActivity(connection, sitting$).pipe(
    withLatestFrom(panes$, sitting$),
    tap(([windows, panes, { people }]) => {
      const paths = new Set(
        panes.filter(({ window }) => windows.includes(window)).map(({ path }) => path),
      );
      for (const directory of paths) runtime.activity$.next({ directory, kind: 'output' });
      // Typing in another client sends no notification, yet it changes the pane used last.
      if (new Set(people.map(({ pane }) => pane)).size > 1) daemon.resurvey$.next();
    }),
    ignoreElements(),
  );
  let focus: Focus = { people: [] };
  const seen$ = sitting$.pipe(
    tap(({ people }) => (focus = nextFocus(focus, people))),
    distinctJson(({ people, seat }) => [
      focus.client,
      seat,
      people.map(({ name, session }) => name + session).sort(),
    ]),
  );
  const kubeconfigOf = (pane: string) => known.get(pane)?.kubeconfig ?? env.KUBECONFIG ?? '';
  const scene$ = combineLatest([panes$, seen$]).pipe(
    map(([panes, sitting]) => sceneOf(panes, sitting, focus, kubeconfigOf)),
  );
  return merge(scene$, activity$);
}
