import { Catalog } from '../../streams/runtime/catalog';
import { RecentMap } from '../../streams/runtime/recent-map';
import { Stored } from '../../streams/runtime/stored';
import type { Environment } from '../../streams/system/directories';
import { createLanes, createSystem } from '../../streams/system/system';
import type { Server } from '../tmux/link/server';
import { Failures } from './failures';
import { createLog } from './process/log';

export interface DaemonOptions {
  socket: string;
  /** With none, the daemon serves its socket alone until a `start` brings one. */
  server?: Server;
  /** Set if this daemon replaces one that crashed: when each recent crash was. */
  crashes?: number[];
  /** It is not restarted after a crash. */
  foreground?: boolean;
}

/** The daemon's long-lived objects. Its state is derived in wiring.ts. */
export function createServices(socket: string, env: Environment) {
  const log = createLog(env, socket);
  const warned = new RecentMap<string, true>(20);
  const lanes = createLanes(env);
  const warn = (message: string) => {
    if (!warned.has(message)) log.logger.warn(message);
    warned.set(message, true);
  };
  const system = createSystem(env, warn, lanes);
  const catalog = new Catalog();
  return {
    system,
    catalog,
    log,
    failures: new Failures(log.logger, system.clock.scheduler),
    lanes,
    stored: new Stored(catalog, system.clock),
    warnings: () => [...warned.keys()],
  };
}

export type Services = ReturnType<typeof createServices>;
