import {
  combineLatest,
  distinctUntilChanged,
  filter,
  ignoreElements,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  startWith,
  switchMap,
  take,
  takeUntil,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { shared } from '../../streams/operators/shared';
import { createMarks } from '../features/marks/store';
import type { Connection } from '../tmux/link/connection';
import type { Server } from '../tmux/link/server';
import type { LinkState } from '../tmux/link/state';
import { announce, describeProblems } from './messages';
import { followConfig } from './config/follow';
import type { Config } from './config/parse';
import type { Services } from './services';
import { display } from './screen';
import { followLink, linkWarnings } from './follow-link';
import { keepMarks } from '../features/marks/file';
import { tmuxOf } from '../features/marks/feature';
import { applyPreset } from '../features/line/presets';
import { finishedCommands, followShellReports } from '../features/shell/reports';
import { followFaults, type LastErrors } from './provider-errors';
import type { Watchdog } from './process/watchdog';

/** What enters the daemon from its socket. */
export interface Inputs {
  config: Config;
  /** The watchdog started this daemon, after a crash. */
  isRestart: boolean;
  /** The first that it is given is its own. */
  servers$: Observable<Server>;
  /** `statusd start` ran again. */
  restarted$: Observable<unknown>;
  /** Something to tell whoever is attached. */
  messages$: Observable<string>;
  /** The number of open socket connections. */
  connections$: Observable<number>;
  /** Another server's daemon now has the socket, and the files that are named after it. */
  leftSocket$: Observable<unknown>;
}

export interface State {
  config: Config;
  server: Server | undefined;
  link: LinkState;
  /** Undefined until tmux's formats and settings have been read. */
  published?: string[];
  lastErrors: LastErrors;
}

/** The whole daemon. It runs while `ended$` is subscribed to, which emits why it should end. */
export function wire(services: Services, watchdog: Watchdog, inputs: Inputs) {
  const { runtime, log, failures } = services;
  const { system } = runtime;
  const { restarted$ } = inputs;

  const { config$, applyTmuxSettings } = followConfig(
    system,
    runtime.catalog,
    inputs.config,
    restarted$,
  );
  const settings$ = config$.pipe(map(({ settings }) => settings));
  const problems$ = config$.pipe(
    map(({ problems }) => problems),
    distinctJson(),
    tap((problems) => problems.forEach((text) => log.logger.error(text))),
  );
  const server$ = inputs.servers$.pipe(take(1), startWith(undefined), shared());
  const { link$, configErrors$ } = followLink(services, server$, settings$, inputs);

  const displayOn = (connection: Connection) =>
    display(services, connection, { settings$, restarted$, applyTmuxSettings }).pipe(
      failures.isolate('status line'),
      startWith(undefined),
    );
  const display$ = link$.pipe(
    map(({ connection }) => connection),
    distinctUntilChanged(),
    switchMap((connection) => (connection ? displayOn(connection) : of(undefined))),
    shared(),
  );

  const state$: Observable<State> = combineLatest({
    config: config$,
    server: server$,
    link: link$,
    published: display$.pipe(
      map((shown) => shown?.published),
      distinctJson(),
    ),
    lastErrors: followFaults(runtime, log),
  }).pipe(shared());

  const fallbacks$ = combineLatest([link$, server$]).pipe(
    filter(([{ fallback }]) => fallback !== undefined),
    map(([link, server]) => linkWarnings(link, server).join('; ')),
    distinctUntilChanged(),
  );
  const serverFeatures = (server: Server) =>
    failures.isolateEach({
      preset: applyPreset(server, settings$.pipe(map(({ preset }) => preset)), restarted$),
      'marks file': keepMarks(system.env, server, runtime.keep(createMarks)).pipe(
        takeUntil(inputs.leftSocket$),
      ),
      'command marks': finishedCommands(system, server.pid).pipe(
        withLatestFrom(link$),
        // Its pane may have closed.
        mergeMap(([command, link]) =>
          services.marking.afterCommand(tmuxOf({ server, link }), command).catch(() => undefined),
        ),
      ),
    });
  const effects$ = merge(
    failures.isolateEach({
      messages: announce(
        display$,
        merge(describeProblems(problems$), fallbacks$, inputs.messages$),
        configErrors$,
      ),
      'shell hook': followShellReports(system).pipe(
        tap(({ directory }) => runtime.activity$.next({ directory, kind: 'command' })),
      ),
    }),
    state$,
    server$.pipe(filter(Boolean), switchMap(serverFeatures)),
    combineLatest([system.processes.groups$, link$, server$]).pipe(
      tap(([groups, { pid }, server]) => watchdog.guard(pid ? [...groups, pid] : groups, server)),
    ),
  );
  const idle$ = combineLatest([server$, inputs.connections$, settings$]).pipe(
    switchMap(([server, open, { idle_exit }]) => (server || open > 0 ? NEVER : timer(idle_exit))),
    map(() => 'idle, with no tmux server'),
  );
  const gone$ = link$.pipe(
    filter(({ state }) => state === 'gone'),
    map(({ error = '' }) => error),
  );
  return { state$, link$, ended$: merge(effects$.pipe(ignoreElements()), idle$, gone$) };
}
