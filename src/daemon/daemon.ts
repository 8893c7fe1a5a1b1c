import { BehaviorSubject, ReplaySubject, Subject } from 'rxjs';
import type { Environment } from '../../streams/system/directories';
import { RecentMap } from '../../streams/runtime/recent-map';
import { Runtime } from '../../streams/runtime/runtime';
import { Stored } from '../../streams/runtime/stored';
import { MountLanes } from '../../streams/system/mount-lanes';
import { createSystem } from '../../streams/system/system';
import { shortHash } from '../../streams/text/hash';
import type { Server } from '../tmux/link/server';
import type { Config } from './config/parse';
import type { Settings } from './config/schema';
import { createLog } from './log';
import type { LinkStatus } from './socket/messages';

export interface DaemonOptions {
  socket: string;
  /** With none, the daemon serves its socket alone until a `start` brings one. */
  server?: Server;
}

/** The state of one daemon, and the subjects through which events enter it. */
export function createDaemon({ socket, server }: DaemonOptions, env: Environment, first: Config) {
  const log = createLog(env, shortHash(socket));
  const warnings = new RecentMap<string, true>(20);
  const lanes = new MountLanes();
  const warn = (message: string) => {
    if (!warnings.has(message)) log.logger.warn(message);
    warnings.set(message, true);
  };
  const runtime = new Runtime(createSystem(env, warn, lanes));
  return {
    socket,
    log,
    warnings,
    lanes,
    runtime,
    stored: new Stored(runtime.catalog, runtime.system.clock),
    lastErrors: new RecentMap<string, { message: string; place: string; at: number }>(1000),
    config$: new BehaviorSubject(first),
    settings$: new BehaviorSubject<Settings>(first.settings),
    server$: new BehaviorSubject(server),
    link$: new BehaviorSubject<LinkStatus>({ state: server ? 'connecting' : 'none' }),
    /** The number of open socket connections. */
    connections$: new BehaviorSubject(0),
    /** A message that waits for a person to be attached. */
    unshown$: new BehaviorSubject<string | undefined>(undefined),
    /** `statusd start` ran again. */
    restarted$: new Subject<void>(),
    resurvey$: new Subject<void>(),
    /** Why the daemon should end. */
    stop$: new ReplaySubject<string>(1),
    published: [] as string[],
  };
}

export type Daemon = ReturnType<typeof createDaemon>;
