import {
  BehaviorSubject,
  combineLatest,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  merge,
  NEVER,
  ReplaySubject,
  Subject,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import type { Activity } from '../../../streams/runtime/inputs';
import { messageOf } from '../../../streams/system/errors';
import { createFiles } from '../../../streams/system/files';
import { MountLanes } from '../../../streams/system/mount-lanes';
import type { Server } from '../../tmux/link/server';
import { Listener } from '../api/listener';
import { createRequests } from '../api/requests';
import { createRouter } from '../api/router';
import { serve } from '../api/serve';
import { loadConfig } from '../config/load';
import { createServices, type DaemonOptions } from '../services';
import { wire, type State } from '../wiring';
import { detachEnvironment } from './environment';
import { describeRestart } from './restart';
import { cleanUp, interruptions, uninstalls } from './shutdown';
import { createWatchdog } from './watchdog';

/** Emits why the daemon is no longer needed: its server has gone, or it has none and gets no requests. */
function reasonsToEnd(state$: Observable<State>, connections$: Observable<number>) {
  const idle$ = combineLatest([state$, connections$]).pipe(
    switchMap(([{ server, config }, open]) =>
      server || open > 0 ? NEVER : timer(config.settings.idle_exit),
    ),
    map(() => 'idle, with no tmux server'),
  );
  const gone$ = state$.pipe(
    filter(({ link }) => link.state === 'gone'),
    map(({ link }) => link.error ?? ''),
  );
  return merge(idle$, gone$);
}

/**
 * Runs a daemon until it should end, then ends the process. Returns at once, with false, if
 * another daemon has the socket.
 */
export async function runDaemon(
  options: DaemonOptions,
  onReady: (problems: string[]) => void,
): Promise<false> {
  detachEnvironment();
  const env = { ...process.env };
  const config = await loadConfig({ env, files: createFiles(new MountLanes()) });
  const listener = new Listener(options.socket);
  // After a crash, no command has just made sure that the folder is there.
  if (options.crashes) listener.makeFolder(env);
  if (!(await listener.open())) {
    listener.closeConnections();
    return false;
  }

  const services = createServices(options.socket, env);
  const { log, system, lanes } = services;
  const inputs = {
    config,
    isRestart: options.crashes !== undefined,
    servers$: new ReplaySubject<Server>(1),
    reloads$: new Subject<void>(),
    messages$: new Subject<string>(),
    queries$: new Subject<Activity>(),
    leftSocket$: listener.released$,
    stopping$: new Subject<void>(),
  };
  if (options.server) inputs.servers$.next(options.server);
  const daemon = wire(services, inputs);
  const state$ = new BehaviorSubject<State>({
    config,
    server: options.server,
    link: { state: 'none' },
    lastErrors: new Map(),
  });
  const stop$ = new Subject<string>();
  const watchdog = createWatchdog(options);
  const running$ = merge(
    daemon.state$.pipe(tap((state) => state$.next(state))),
    combineLatest([system.processes.groups$, state$]).pipe(
      tap(
        ([
          groups,
          {
            link: { pid },
            server,
          },
        ]) => watchdog.guard(pid ? [...groups, pid] : groups, server),
      ),
    ),
  );
  const ending = firstValueFrom(
    merge(
      interruptions(),
      uninstalls(system),
      stop$,
      running$.pipe(ignoreElements()),
      reasonsToEnd(state$, listener.connections$),
      // The other daemon may have been started by a query, and then it has no server.
      listener.keep(system).pipe(filter(() => !state$.value.server)),
    ),
  );
  // The link outlives the rest, to take the last commands.
  const link = daemon.link$.subscribe({ error: () => undefined });

  const counts = { requests: 0, streams: 0 };
  const requests = createRequests({
    ...services,
    ...daemon,
    socket: options.socket,
    state$,
    counts,
    serve: (server) => inputs.servers$.next(server),
    reload: () => inputs.reloads$.next(),
    showMessage: (message) => inputs.messages$.next(message),
    onQuery: (directory) => inputs.queries$.next({ directory, kind: 'query' }),
    stop: () => stop$.next('asked to stop'),
    leaveSocket() {
      listener.release();
      listener.closeConnections();
    },
  });
  let handler = createRouter([...requests, ...daemon.features.requests], counts);
  listener.accept((socket) => serve(socket, (request) => handler(request)));
  log.logger.info({ socket: options.socket, tmux: options.server?.socket }, 'started');
  onReady(config.problems);
  if (options.crashes) {
    system.warn(describeRestart(options.crashes));
    inputs.messages$.next(describeRestart(options.crashes));
  }

  try {
    log.logger.info(`stopping: ${await ending}`);
  } catch (error) {
    log.logger.fatal({ err: error }, messageOf(error));
    process.exitCode = 2;
  }
  handler = () => NEVER;
  inputs.stopping$.next();
  // After a crash, the watchdog ends the children and starts the next daemon.
  if (!process.exitCode || options.foreground) {
    await cleanUp(system, daemon.features, state$.value, () => link.unsubscribe());
    watchdog.dismiss();
  }
  // The socket is held to the end, so that the next daemon's values are not cleared.
  listener.release();
  // An ordinary exit waits for Node's file threads, and one on a hung mount never returns.
  if (lanes.hung) process.kill(process.pid, 'SIGKILL');
  process.exit();
}
