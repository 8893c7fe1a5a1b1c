import {
  catchError,
  combineLatest,
  concat,
  map,
  merge,
  of,
  switchMap,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { mergeByKey } from '../../streams/operators/merge-by-key';
import { shareByKey } from '../../streams/operators/share-by-key';
import { shared } from '../../streams/operators/shared';
import type { Runtime } from '../../streams/runtime/runtime';
import { shellVariablesIn } from '../../streams/system/shell-variables';
import type { Screen } from '../features/feature';
import type { Demand } from '../tmux/demand/demand';
import { settingsIn, type TmuxSettings } from '../tmux/demand/options';
import type { Connection } from '../tmux/link/connection';
import { followPlan } from '../tmux/overlay/follow-plan';
import { planFor } from '../tmux/overlay/plan';
import { asWritten } from '../tmux/overlay/records';
import { bind } from '../tmux/publish/bindings';
import { changesOf } from '../tmux/publish/changes';
import { publish } from '../tmux/publish/publish';
import { tableChanges } from '../tmux/publish/table-changes';
import { followView, type Prompt } from '../tmux/view/follow-view';
import { EMPTY_VIEW } from '../tmux/view/view';
import type { Settings } from './config/schema';
import type { Features } from './features';
import type { PaneDemand } from './panes';
import { logWrite } from './process/log';
import type { Services } from './services';
import { isInternal } from '../tmux/link/variables';

export interface ScreenInputs {
  features: Features;
  paneDemand: PaneDemand;
  prompts$: Observable<Prompt>;
  /** The config has changed, or `statusd start` ran again. */
  outdated$: Observable<unknown>;
  applyTmuxSettings: (settings: TmuxSettings) => Promise<Settings>;
}

const publishedIn = (demand$: Observable<Demand>) =>
  demand$.pipe(
    map(({ targets, tables, usersNames }) => ({ targets, tables, usersNames })),
    distinctJson(),
  );

/** Reading tmux: who is attached, which names the formats use, and which panes there are. */
export function readScreen(
  { system: { clock, env }, catalog, failures }: Services,
  connection: Connection,
  { features, paneDemand, prompts$, outdated$, applyTmuxSettings }: ScreenInputs,
): Screen {
  const clients$ = connection.snapshots.latest$.pipe(
    map(({ clients }) => clients),
    failures.isolate('clients'),
    shared(),
  );
  const demand$ = followPlan(connection, {
    catalog,
    outdated$,
    async planOf(present) {
      const written = asWritten(present);
      const settings = await applyTmuxSettings(settingsIn(written));
      const defined = present.filter(({ name }) => isInternal(name));
      const edits = await features.editsFor({
        written,
        defined,
        settings,
        server: connection.server,
      });
      return planFor(present, edits, catalog, settings);
    },
    onRewriteError: (error) => failures.report('format rewriting', error),
  }).pipe(failures.isolate('formats'), shared());

  const usualShell = { kubeconfig: env.KUBECONFIG ?? '', environment: shellVariablesIn(env) };
  const inputs = { clients$, clock, prompts$, usualShell };
  const view$ = paneDemand.detail(publishedIn(demand$)).pipe(
    switchMap((detail) => (detail ? followView(connection, inputs, detail) : of(EMPTY_VIEW))),
    // Server-wide values need no panes, so they continue without them.
    catchError((error: unknown) =>
      concat(
        of(EMPTY_VIEW),
        throwError(() => error),
      ),
    ),
    failures.isolate('panes'),
    shared(),
  );
  return { connection, clients$, demand$, view$, listingPanes$: paneDemand.needing('panes') };
}

/** Writing to tmux: runs a provider for each name in each place, and publishes what changes. */
export function publishValues(
  { system: { clock }, log, failures }: Services,
  runtime: Runtime,
  { connection, clients$, demand$, view$ }: Screen,
  reloads$: Observable<unknown>,
): Observable<unknown> {
  const byKey = shareByKey();
  const share = <T>(key: string, source$: Observable<T>) =>
    source$.pipe(byKey(key)) as Observable<T>;
  const reader = { runtime, connection, view$, share };
  const published$ = publishedIn(demand$).pipe(shared());
  const names$ = published$.pipe(
    map(({ targets, tables, usersNames }) => ({
      ours: [...targets, ...tables],
      users: usersNames,
    })),
  );
  const bindings$ = combineLatest([published$, view$], ({ targets }, view) => bind(targets, view));
  const changes$ = merge(
    changesOf(reader, bindings$.pipe(shared()), failures.report),
    published$.pipe(
      map(({ tables }) => new Map(tables.map((table) => [table.id, table]))),
      mergeByKey((table) => tableChanges(reader, table, failures.report)),
    ),
  );
  const redrawContext$ = combineLatest([clients$, demand$], (clients, { hasJobs, interval }) => ({
    clients,
    hasJobs,
    interval,
  }));
  return publish(connection, { clock, names$, view$, changes$, redrawContext$, reloads$ }).pipe(
    tap(logWrite(log)),
  );
}
