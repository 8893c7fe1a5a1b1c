import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import {
  BehaviorSubject,
  filter,
  firstValueFrom,
  fromEvent,
  map,
  merge,
  mergeMap,
  NEVER,
  ReplaySubject,
  Subject,
  tap,
  ignoreElements,
  throwError,
  type Observable,
} from 'rxjs';
import { messageOf } from '../../../streams/system/errors';
import { createFiles } from '../../../streams/system/files';
import { isRunning } from '../../../streams/system/is-running';
import { MountLanes } from '../../../streams/system/mount-lanes';
import type { Server } from '../../tmux/link/server';
import { forgetAllocator } from './allocator';
import { configPath, loadConfig } from '../config/load';
import { createServices, type DaemonOptions, type Services } from '../services';
import { removeMarks } from '../../features/marks/file';
import { createRequests } from '../api/requests';
import { createRouter } from '../api/router';
import { describeRestart } from './restart';
import { removeShellReports } from '../../features/shell/reports';
import { Listener } from '../api/listener';
import { serve } from '../api/serve';
import { sweep } from './sweep';
import { createWatchdog } from './watchdog';
import { wire, type State } from '../wiring';

const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'];

/** A git hook may have started the daemon; its repository must not become every repository. */
const GIT_LOCATION =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|PREFIX|NAMESPACE|CONFIG|CONFIG_PARAMETERS)$/;

function settleEnvironment(): void {
  const { env } = process;
  if (env.STATUSD_CONFIG) env.STATUSD_CONFIG = configPath(env);
  for (const name of ['STATUSD_RUNTIME_DIR', 'STATUSD_SYSROOT']) {
    if (env[name]) env[name] = resolve(env[name]);
  }
  for (const name of Object.keys(env)) {
    if (GIT_LOCATION.test(name)) Reflect.deleteProperty(env, name);
  }
  forgetAllocator(env);
  process.chdir('/');
}

/** Emits the name of a signal that asks the process to end, and fails on an uncaught error. */
function interruptions(): Observable<string> {
  const signals = SIGNALS.map((name) => fromEvent(process, name).pipe(map(() => name)));
  const crashes$ = fromEvent(process, 'uncaughtException', (error: unknown) => error).pipe(
    mergeMap((error) => throwError(() => error)),
  );
  return merge(...signals, crashes$);
}

/** Ends the children and clears what was published. Nothing interrupts it. */
async function cleanUp({ runtime }: Services, { server, link }: State, closeLink: () => void) {
  for (const event of [...SIGNALS, 'uncaughtException']) process.on(event, () => undefined);
  const { env, processes } = runtime.system;
  processes.killAll();
  // Through the link if it can be, since a new client may be unable to reach the server.
  const swept = server && link.send && (await sweep(server, process.pid, link.send));
  closeLink();
  if (server && !isRunning(server.pid)) {
    removeShellReports(env, server.pid, () => false);
    removeMarks(env, server);
  } else if (server && !swept) await sweep(server, process.pid);
  processes.killAll();
}

/**
 * Runs a daemon until it should end, then ends the process. Returns at once, with false, if
 * another daemon has the socket.
 */
export async function runDaemon(
  options: DaemonOptions,
  onReady: (problems: string[]) => void,
): Promise<false> {
  settleEnvironment();
  const env = { ...process.env };
  const config = await loadConfig({ env, files: createFiles(new MountLanes()) });
  const early: Socket[] = [];
  let accept = (socket: Socket) => void early.push(socket);
  const listener = new Listener(options.socket, (socket) => accept(socket));
  if (!(await listener.open())) {
    for (const socket of early) socket.destroy();
    return false;
  }

  const services = createServices(options.socket, env);
  const { log, runtime, lanes } = services;
  const watchdog = createWatchdog(options);
  const inputs = {
    config,
    isRestart: options.crashes !== undefined,
    servers$: new ReplaySubject<Server>(1),
    restarted$: new Subject<void>(),
    messages$: new Subject<string>(),
    connections$: new BehaviorSubject(0),
    leftSocket$: listener.released$,
  };
  const sockets = new Set<Socket>();
  const stop$ = new Subject<string>();
  if (options.server) inputs.servers$.next(options.server);
  const daemon = wire(services, watchdog, inputs);
  const state$ = new BehaviorSubject<State>({
    config,
    server: options.server,
    link: { state: 'none' },
    lastErrors: new Map(),
  });
  const mirror$ = daemon.state$.pipe(
    tap((state) => state$.next(state)),
    ignoreElements(),
  );
  // The other daemon may have been started by a query, and then it has no server.
  const displaced$ = listener.keep(runtime.system).pipe(filter(() => !state$.value.server));
  const ending = firstValueFrom(merge(interruptions(), stop$, daemon.ended$, mirror$, displaced$));
  // The link outlives the rest, to take the last commands.
  const link = daemon.link$.subscribe({ error: () => undefined });

  const counts = { requests: 0, streams: 0 };
  const requests = createRequests({
    ...services,
    socket: options.socket,
    state$,
    counts,
    serve: (server) => inputs.servers$.next(server),
    reload: () => inputs.restarted$.next(),
    showMessage: (message) => inputs.messages$.next(message),
    stop: () => stop$.next('asked to stop'),
    leaveSocket() {
      listener.release();
      for (const socket of sockets) socket.destroy();
    },
  });
  const handler = createRouter(requests, counts);
  const { connections$ } = inputs;
  let stopping = false;
  accept = (socket) => {
    connections$.next(sockets.add(socket).size);
    socket.on('close', () => {
      sockets.delete(socket);
      connections$.next(sockets.size);
    });
    serve(socket, (request) => (stopping ? NEVER : handler(request)));
  };
  early.splice(0).forEach(accept);
  log.logger.info({ socket: options.socket, tmux: options.server?.socket }, 'started');
  onReady(config.problems);
  if (options.crashes) {
    runtime.system.warn(describeRestart(options.crashes));
    inputs.messages$.next(describeRestart(options.crashes));
  }

  try {
    log.logger.info(`stopping: ${await ending}`);
  } catch (error) {
    log.logger.fatal({ err: error }, messageOf(error));
    process.exitCode = 2;
  }
  stopping = true;
  // After a crash, the watchdog ends the children and starts the next daemon.
  if (!process.exitCode || options.foreground) {
    await cleanUp(services, state$.value, () => link.unsubscribe());
    watchdog.dismiss();
  }
  // The socket is held to the end, so that no successor's values are swept.
  listener.release();
  // An ordinary exit waits for Node's file threads, and one on a hung mount never returns.
  if (lanes.hung) process.kill(process.pid, 'SIGKILL');
  process.exit();
}
