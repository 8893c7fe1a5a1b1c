import {
  BehaviorSubject,
  catchError,
  combineLatest,
  EMPTY,
  ignoreElements,
  map,
  merge,
  NEVER,
  of,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { messageOf } from '../../streams/system/errors';
import { backoff } from '../../streams/operators/backoff';
import { distinctJson } from '../../streams/operators/distinct-json';
import { ConnectionClosed } from '../tmux/link/seated/control-client';
import { Superseded } from '../tmux/demand/formats';
import { link, type LinkState } from '../tmux/link/seated/seated';
import type { SeatPolicy } from '../tmux/link/seated/seat';
import type { Server } from '../tmux/link/server';
import { followConfig } from './config/load';
import type { Config } from './config/parse';
import type { Daemon } from './daemon';
import { display } from './display';
import { followShellReports } from './shell-reports';
import type { Watchdog } from './watchdog';

function applyConfig({ runtime, config$, settings$, unshown$, log }: Daemon, config: Config): void {
  const [problem, ...more] = config.problems;
  if (config === config$.value || config.problems.join() !== config$.value.problems.join()) {
    for (const text of config.problems) log.logger.error(text);
    // This takes the place of the last problem, which may still be on screen.
    const mended = config === config$.value ? undefined : 'the config is fine now';
    unshown$.next(
      problem ? problem + (more.length > 0 ? ` (and ${more.length} more)` : '') : mended,
    );
  }
  runtime.catalog.configure(config.sources);
  settings$.next(config.settings);
  config$.next(config);
}

/** Runs the display while the link is seated. Emits a reason when the daemon should end. */
function serveTmux(daemon: Daemon, server: Server): Observable<string> {
  const { settings$, restarted$, resurvey$, link$, log, runtime } = daemon;
  const policy$ = new BehaviorSubject<SeatPolicy>(settings$.value);
  const traffic = (direction: string, text: string) =>
    log.logger.trace({ direction, text }, 'protocol');

  function follow(state: LinkState): Observable<string> {
    const error = 'error' in state ? state.error : undefined;
    link$.next({ state: state.state, pid: state.pid, error });
    log.logger[error ? 'warn' : 'debug'](`link ${state.state}${error ? `: ${error}` : ''}`);
    if (state.state !== 'attached') {
      return state.state === 'gone' ? of('the tmux server ended') : EMPTY;
    }
    const { connection, sitting$, pid } = state;
    return merge(
      sitting$.pipe(
        tap(({ seat, session }) => link$.next({ state: 'attached', pid, seat, session })),
        ignoreElements(),
      ),
      display(daemon, connection, sitting$),
    ).pipe(
      catchError((cause: unknown) => {
        if (cause instanceof Superseded) return of(cause.message);
        if (cause instanceof ConnectionClosed) return EMPTY;
        log.logger.error(messageOf(cause));
        throw cause;
      }),
      backoff({ first: 250, longest: 30_000, scheduler: runtime.system.clock.scheduler }),
    );
  }

  return merge(
    settings$.pipe(
      distinctJson(({ seat, park }) => [seat, park]),
      tap((policy) => policy$.next(policy)),
      ignoreElements(),
    ),
    link({ server, policy$, restarted$, resurvey$, traffic }).pipe(switchMap(follow)),
  );
}

function untilIdle({ connections$, settings$ }: Daemon): Observable<string> {
  return combineLatest([connections$, settings$]).pipe(
    switchMap(([open, { idle_exit }]) => (open > 0 ? NEVER : timer(idle_exit))),
    map(() => 'idle, with no tmux server'),
  );
}

/** The whole daemon. Emits a reason when it should end; unsubscribing releases everything. */
export function wire(daemon: Daemon, watchdog: Watchdog): Observable<string> {
  const { runtime, server$, link$, log, lastErrors } = daemon;
  const { system } = runtime;
  applyConfig(daemon, daemon.config$.value);

  const config$ = followConfig(system, daemon.config$.value, daemon.restarted$).pipe(
    tap((config) => applyConfig(daemon, config)),
  );
  const commands$ = followShellReports(system).pipe(
    tap(({ directory }) => runtime.activity$.next({ directory, kind: 'command' })),
  );
  const faults$ = runtime.faults$.pipe(
    tap(({ name, place, message }) => {
      lastErrors.set(name, { message, place, at: system.clock.now() });
      log.logger.error({ provider: name, path: place || undefined }, message);
    }),
  );
  const guarded$ = combineLatest([system.processes.groups$, link$, server$]).pipe(
    tap(([groups, { pid }, server]) => watchdog.guard(pid ? [...groups, pid] : groups, server)),
  );
  return merge(
    merge(config$, commands$, faults$, guarded$).pipe(ignoreElements()),
    server$.pipe(switchMap((server) => (server ? serveTmux(daemon, server) : untilIdle(daemon)))),
    daemon.stop$,
  );
}
