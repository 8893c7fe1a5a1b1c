import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { firstValueFrom, fromEvent, map, merge, mergeMap, NEVER, throwError } from 'rxjs';
import { messageOf } from '../../streams/errors';
import { createFiles } from '../../streams/system/files';
import { MountLanes } from '../../streams/system/mount-lanes';
import { sweep } from '../tmux/sweep';
import { configPath, loadConfig } from './config/load';
import { createDaemon, type DaemonOptions } from './daemon';
import { createHandler } from './requests';
import { removeShellReports } from './shell-reports';
import { listenAlone } from './socket/claim';
import { serve } from './socket/serve';
import { createWatchdog } from './watchdog';
import { wire } from './wiring';

/** A git hook may have started the daemon; its repository must not become every repository. */
const GIT_LOCATION =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|PREFIX|NAMESPACE|CONFIG|CONFIG_PARAMETERS)$/;

function settleEnvironment(): void {
  const { env } = process;
  if (env.STATUSD_CONFIG) env.STATUSD_CONFIG = configPath(env);
  for (const name of ['STATUSD_RUNTIME_DIR', 'STATUSD_SYSROOT'])
    if (env[name]) env[name] = resolve(env[name]);
  for (const name of Object.keys(env))
    if (GIT_LOCATION.test(name)) Reflect.deleteProperty(env, name);
  process.chdir('/');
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
  const { connections$, log, runtime } = daemon;
  const watchdog = createWatchdog();
  const handler = createHandler(daemon);
  const signals$ = merge(
    ...['SIGTERM', 'SIGINT', 'SIGHUP'].map((name) =>
      fromEvent(process, name).pipe(map(() => name)),
    ),
  );
  const crashes$ = fromEvent(process, 'uncaughtException', (error: unknown) => error).pipe(
    mergeMap((error) => throwError(() => error)),
  );
  const ending = firstValueFrom(merge(signals$, crashes$, wire(daemon, watchdog)));

  accept = (socket) => {
    connections$.next(connections$.value + 1);
    serve(
      socket.on('close', () => connections$.next(connections$.value - 1)),
      (request) => (stopping ? NEVER : handler(request)),
    );
  };
  let stopping = false;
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
  // The socket is held to the end, so that no successor's values are swept.
  stopping = true;
  for (const event of ['SIGTERM', 'SIGINT', 'SIGHUP', 'uncaughtException'])
    process.on(event, () => undefined);
  runtime.system.processes.killAll();
  const server = daemon.server$.value;
  if (server && daemon.link$.value.state === 'gone')
    removeShellReports(env, server.pid, () => false);
  else if (server) await sweep(server, process.pid);
  runtime.system.processes.killAll();
  watchdog.dismiss();
  release();
  // An ordinary exit waits for Node's file threads, and one on a hung mount never returns.
  if (daemon.lanes.hung) process.kill(process.pid, 'SIGKILL');
  process.exit();
}
