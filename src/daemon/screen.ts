import {
  catchError,
  combineLatest,
  concat,
  map,
  merge,
  of,
  skip,
  switchMap,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { shared } from '../../streams/operators/shared';
import { shellVariablesIn } from '../../streams/system/shell-variables';
import { followDemand } from '../tmux/demand/follow-demand';
import { jobsExtension } from '../features/jobs/extension';
import { computeDemand } from '../tmux/demand/demand';
import { settingsIn, type TmuxSettings } from '../tmux/demand/options';
import type { Connection, Person } from '../tmux/link/connection';
import { bind } from '../tmux/publish/bindings';
import { changesOf } from '../tmux/publish/changes';
import { publish } from '../tmux/publish/publish';
import { busyDirectories, followView } from '../tmux/view/follow-view';
import { EMPTY_VIEW } from '../tmux/view/view';
import { announceResults, wantsNotices } from './messages';
import { followClicks } from '../features/clicks/feature';
import type { Settings } from './config/schema';
import type { Services } from './services';
import { logWrite } from './process/log';
import { clearSeenMarks } from '../features/marks/seen';
import { dropClosedPanes, informingProviders, neededDetail } from './panes';
import { forgetClosedPanes, promptsOf } from '../features/shell/reports';

/** What is on screen, and who is there to see it. */
export interface Display {
  connection: Connection;
  published: string[];
  people: readonly Person[];
}

export interface Sources {
  settings$: Observable<Settings>;
  restarted$: Observable<unknown>;
  applyTmuxSettings: (settings: TmuxSettings) => Promise<Settings>;
}

/** All that happens on one connection: from tmux's formats and panes back to its options. */
export function display(
  services: Services,
  connection: Connection,
  { settings$, restarted$, applyTmuxSettings }: Sources,
): Observable<Display> {
  const { runtime, log, failures } = services;
  const { catalog, system } = runtime;
  const { clock, env } = system;

  const people$ = connection.snapshots.latest$.pipe(map(({ people }) => people));
  const demand$ = followDemand(connection, {
    catalog,
    outdated$: merge(settings$.pipe(skip(1)), restarted$),
    async demandOf(options) {
      const settings = await applyTmuxSettings(settingsIn(options));
      const extended = (adopt: boolean) =>
        computeDemand(options, catalog, settings, jobsExtension(options, catalog, adopt));
      try {
        return extended(settings.adopt);
      } catch (error) {
        failures.report('adopt', error);
        return extended(false);
      }
    },
    onRewriteError: (error) => failures.report('format rewriting', error),
  }).pipe(failures.isolate('formats'), shared());
  const targets$ = demand$.pipe(
    map(({ targets }) => targets),
    distinctJson((targets) => [targets, wantsNotices(catalog)]),
    shared(),
  );
  const sources = {
    people$,
    clock,
    prompts$: promptsOf(system, connection.server.pid),
    usualShell: { kubeconfig: env.KUBECONFIG ?? '', environment: shellVariablesIn(env) },
  };
  const views$ = neededDetail(services, targets$).pipe(
    switchMap((detail) => (detail ? followView(connection, sources, detail) : of(EMPTY_VIEW))),
  );
  const view$ = informingProviders(services, views$).pipe(
    // Server-wide values need no panes, so they go on without them.
    catchError((error: unknown) =>
      concat(
        of(EMPTY_VIEW),
        throwError(() => error),
      ),
    ),
    failures.isolate('panes'),
    shared(),
  );
  const changes$ = changesOf(
    runtime,
    combineLatest([targets$, view$], bind).pipe(shared()),
    failures.report,
  );
  const audience$ = combineLatest([people$, demand$], (people, { hasJobs }) => ({
    people,
    hasJobs,
  }));

  const effects$ = failures.isolateEach({
    publishing: publish(connection, { clock, targets$, view$, changes$, audience$ }).pipe(
      tap(logWrite(log)),
    ),
    activity: busyDirectories(people$, view$, clock).pipe(
      tap((directory) => runtime.activity$.next({ directory, kind: 'output' })),
    ),
    notices: announceResults(runtime, connection, { targets$, people$, view$ }),
    marks: clearSeenMarks(runtime, connection.send, people$, view$),
    clicks: followClicks(connection, demand$, restarted$),
    'closed panes': merge(
      dropClosedPanes(services, view$),
      forgetClosedPanes(env, connection.server.pid, view$),
    ),
  });
  const published$ = targets$.pipe(map((targets) => targets.map(({ name }) => name)));
  return merge(
    effects$,
    combineLatest([published$, people$], (published, people) => ({
      connection,
      published,
      people,
    })),
  );
}
