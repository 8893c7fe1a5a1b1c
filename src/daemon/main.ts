import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import {
  firstValueFrom,
  fromEvent,
  map,
  merge,
  mergeMap,
  NEVER,
  throwError,
  type Observable,
} from 'rxjs';
import { messageOf } from '../../streams/system/errors';
import { createFiles } from '../../streams/system/files';
import { MountLanes } from '../../streams/system/mount-lanes';
import { sweep } from '../tmux/publish/sweep';
import { configPath, loadConfig } from './config/load';
import { createDaemon, type Daemon, type DaemonOptions } from './daemon';
import { createHandler } from './requests';
import { removeShellReports } from './shell-reports';
import { listenAlone } from './socket/claim';
import { serve } from './socket/serve';
import { createWatchdog } from './watchdog';
import { wire } from './wiring';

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
async function cleanUp({ runtime, server$, link$ }: Daemon): Promise<void> {
  for (const event of [...SIGNALS, 'uncaughtException']) process.on(event, () => undefined);
  const { env, processes } = runtime.system;
  const server = server$.value;
  processes.killAll();
  if (server && link$.value.state === 'gone') removeShellReports(env, server.pid, () => false);
  else if (server) await sweep(server, process.pid);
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
  const listener = createServer({ allowHalfOpen: true }, (socket) =>
    accept(socket.on('error', () => undefined)),
  );
  const release = await listenAlone(listener, options.socket);
  if (!release) {
    for (const socket of early) socket.destroy();
    return false;
  }

  const daemon = createDaemon(options, env, config);
  const { connections$, log } = daemon;
  const watchdog = createWatchdog();
  const handler = createHandler(daemon);
  const ending = firstValueFrom(merge(interruptions(), wire(daemon, watchdog)));

  let stopping = false;
  accept = (socket) => {
    connections$.next(connections$.value + 1);
    serve(
      socket.on('close', () => connections$.next(connections$.value - 1)),
      (request) => (stopping ? NEVER : handler(request)),
    );
  };
  early.splice(0).forEach(accept);
  listener.on('error', (error) => log.logger.warn(error.message));
  log.logger.info({ socket: options.socket, tmux: options.server?.socket }, 'started');
  onReady(config.problems);

  try {
    log.logger.info(`stopping: ${await ending}`);
  } catch (error) {
    log.logger.fatal({ err: error }, messageOf(error));
    process.exitCode = 2;
  }
  stopping = true;
  await cleanUp(daemon);
  watchdog.dismiss();
  // The socket is held to the end, so that no successor's values are swept.
  release();
  // An ordinary exit waits for Node's file threads, and one on a hung mount never returns.
  if (daemon.lanes.hung) process.kill(process.pid, 'SIGKILL');
  process.exit();
}
