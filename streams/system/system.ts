import os from 'node:os';
import { join } from 'node:path';
import { homeDirectory, ownDirectory, type Environment } from './directories';
import { Clock } from './clock';
import { createFiles, type Files } from './files';
import { FsEvents } from './fs-events';
import { createHttp, type Http } from './http';
import { createKernel, NO_KERNEL, type Kernel } from './kernel';
import { MountLanes } from './mount-lanes';
import { Processes } from './processes';
import { createStore, type Store } from './store';
import { Watcher } from './watcher';

const ASSUMED_WATCHES = 8192;

/** All that a provider may touch, so that a test can replace any of it. */
export interface System {
  env: Environment;
  platform: NodeJS.Platform;
  os: Pick<
    typeof os,
    | 'cpus'
    | 'hostname'
    | 'loadavg'
    | 'networkInterfaces'
    | 'freemem'
    | 'totalmem'
    | 'uptime'
    | 'release'
    | 'userInfo'
  >;
  clock: Clock;
  kernel: Kernel;
  files: Files;
  watcher: Watcher;
  processes: Processes;
  http: Http;
  store: Store;
  /** Reports a problem that is not fatal. `statusd status` lists these. */
  warn: (message: string) => void;
}

export function platformOf(env: Environment): NodeJS.Platform {
  if (env.STATUSD_PLATFORM) return env.STATUSD_PLATFORM as NodeJS.Platform;
  return env.STATUSD_SYSROOT ? 'linux' : process.platform;
}

export const hasProc = (platform: NodeJS.Platform) =>
  platform === 'linux' || platform === 'android';
export const createLanes = (env: Environment) => new MountLanes(hasProc(platformOf(env)));

export function createSystem(
  env: Environment,
  warn: (message: string) => void,
  lanes = createLanes(env),
): System {
  const clock = new Clock();
  const platform = platformOf(env);
  const kernel = hasProc(platform) ? createKernel(env.STATUSD_SYSROOT) : NO_KERNEL;
  const mostWatches = () =>
    kernel.number('/proc/sys/fs/inotify/max_user_watches') ?? ASSUMED_WATCHES;
  const files = createFiles(lanes);
  // This depends on how Node was built, which STATUSD_PLATFORM cannot change.
  const fsEvents =
    process.platform === 'darwin' ? new FsEvents(homeDirectory(env), clock.scheduler) : undefined;
  const isBsd = !hasProc(platform) && platform !== 'darwin';
  const shortcomings = fsEvents || isBsd ? { files, fsEvents } : undefined;
  return {
    env,
    platform,
    os,
    clock,
    kernel,
    files,
    watcher: new Watcher(clock, warn, undefined, mostWatches, shortcomings),
    processes: new Processes(env),
    http: createHttp(env),
    store: createStore(join(ownDirectory(env, 'CACHE'), 'results'), warn),
    warn,
  };
}
