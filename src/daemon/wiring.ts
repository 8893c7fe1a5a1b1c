import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  endWith,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  ReplaySubject,
  share,
  skip,
  startWith,
  switchMap,
  take,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { shared } from '../../streams/operators/shared';
import { whileTrue } from '../../streams/operators/while-true';
import type { Activity } from '../../streams/runtime/inputs';
import { Runtime } from '../../streams/runtime/runtime';
import type { ProvidedMarks, Screen } from '../features/feature';
import type { Server } from '../tmux/link/server';
import type { LinkState } from '../tmux/link/state';
import { outputActivity } from '../tmux/view/follow-view';
import { hasClosed } from '../tmux/view/view';
import { followConfig } from './config/follow';
import type { Config } from './config/parse';
import { startFeatures } from './features';
import { followLink } from './follow-link';
import { describeProblems, showMessages } from './messages';
import { PaneDemand } from './panes';
import { followProviderErrors, type LastErrors } from './provider-errors';
import { publishValues, readScreen } from './screen';
import type { Services } from './services';
import { followShells } from './shells';
import { keepUndoReady } from './undo';

/** What enters the daemon from its process and its socket. */
export interface DaemonInputs {
  config: Config;
  /** The watchdog started this daemon, after a crash. */
  isRestart: boolean;
  /** The daemon serves the first of these. */
  servers$: Observable<Server>;
  /** `statusd start` ran again. */
  reloads$: Observable<unknown>;
  messages$: Observable<string>;
  /** Socket clients asked about these directories. */
  queries$: Observable<Activity>;
  leftSocket$: Observable<unknown>;
  stopping$: Observable<unknown>;
}

export interface State {
  config: Config;
  server: Server | undefined;
  link: LinkState;
  /** Undefined until tmux's formats and settings have been read. */
  published?: string[];
  lastErrors: LastErrors;
}

/** The whole daemon, in the order of the diagram in docs/architecture.md. It runs while `state$` is subscribed to. */
export function wire(services: Services, inputs: DaemonInputs) {
  const { system, catalog, stored, log, failures } = services;
  const { reloads$, leftSocket$ } = inputs;

  const { config$, applyTmuxSettings } = followConfig(system, catalog, inputs.config, reloads$);
  const settings$ = config$.pipe(map(({ settings }) => settings));
  const server$ = inputs.servers$.pipe(take(1), startWith(undefined), shared());
  const { link$, tmuxErrors$, fallbacks$, tmux } = followLink(services, server$, settings$, inputs);

  // Providers and features come first, but read the screen and the marks. These carry those back.
  const screen$ = new ReplaySubject<Screen | undefined>(1);
  const providedMarks$ = new ReplaySubject<ProvidedMarks>(1);
  const onScreen = <T>(run: (screen: Screen) => Observable<T>, otherwise$: Observable<T> = EMPTY) =>
    screen$.pipe(switchMap((screen) => (screen ? run(screen) : otherwise$)));

  const shells = followShells(services, server$.pipe(filter(Boolean)));
  const output$ = onScreen(({ clients$, view$ }) => outputActivity(clients$, view$, system.clock));
  const activity$ = merge(
    output$.pipe(failures.isolate('activity')),
    shells.activity$,
    inputs.queries$,
  ).pipe(share());
  const paneDemand = new PaneDemand();
  const runtime = new Runtime(system, catalog, {
    activity$,
    panes$: paneDemand.follow(screen$, 'panes'),
    paneCommands$: paneDemand.follow(screen$, 'commands'),
    marks$: providedMarks$.pipe(switchMap(({ marks$ }) => marks$)),
  });

  const features = startFeatures(failures, {
    ...{ system, catalog, runtime, settings$, screen$, reloads$, leftSocket$, tmux },
    server$: server$.pipe(filter(Boolean)),
    provideMarks: (provided) => providedMarks$.next(provided),
    agents$: providedMarks$.pipe(switchMap(({ agents$ }) => agents$)),
  });

  const outdated$ = merge(settings$.pipe(skip(1)), reloads$, features.editsChanged$);
  const reading = { features, paneDemand, prompts$: shells.prompts$, outdated$, applyTmuxSettings };
  const readingScreen$ = link$.pipe(
    map(({ connection }) => connection),
    distinctUntilChanged(),
    map((connection) => connection && readScreen(services, connection, reading)),
    takeUntil(inputs.stopping$),
    endWith(undefined),
    tap((screen) => screen$.next(screen)),
  );

  const attached$ = onScreen(
    ({ connection, clients$ }) => clients$.pipe(map((clients) => ({ connection, clients }))),
    of(undefined),
  );
  const messages$ = merge(describeProblems(config$, log), fallbacks$, inputs.messages$);
  const effects$ = merge(
    activity$,
    features.effects$,
    whileTrue(stored.hasPanes$, paneDemand.needing('panes')),
    failures.isolateEach({
      publishing: onScreen((screen) => publishValues(services, runtime, screen, reloads$)),
      undo: onScreen(keepUndoReady),
      messages: showMessages(attached$, messages$, tmuxErrors$),
      put: onScreen(({ view$ }) => view$).pipe(
        tap((view) => stored.dropPanes((pane, at) => hasClosed(view, pane, at))),
      ),
    }),
    readingScreen$,
  );

  const names$ = ({ demand$ }: Screen) =>
    demand$.pipe(
      map(({ targets }) => targets.map(({ name }) => name)),
      startWith(undefined),
    );
  const state$: Observable<State> = combineLatest({
    config: config$,
    server: server$,
    link: link$,
    published: onScreen(names$, of(undefined)).pipe(distinctJson()),
    lastErrors: followProviderErrors(runtime, log),
  });
  const running$ = merge(state$, effects$.pipe(ignoreElements()));
  return { state$: running$, link$, runtime, features, tmux, applyTmuxSettings };
}

export type Daemon = ReturnType<typeof wire>;
