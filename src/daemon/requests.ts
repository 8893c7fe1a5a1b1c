import {
  defer,
  finalize,
  firstValueFrom,
  map,
  NEVER,
  skip,
  startWith,
  type Observable,
} from 'rxjs';
import * as v from 'valibot';
import type { Json } from '../../streams/text/json';
import { nearest } from '../../streams/text/nearest';
import { currentBuild, isNewer } from './build';
import { configPath } from './config/load';
import type { Daemon } from './daemon';
import { millisecondsIn, pathIn, Queries, requiredTextIn, textIn } from './queries';
import type { Started, Status } from './socket/messages';
import type { Handler, Request } from './socket/serve';
import { listComputing, listEntries, listProviders } from './status';

const REFRESHED_BY_DEFAULT = ['git', 'ci'];

const startRequest = v.object({
  build: v.object({ version: v.string(), built: v.number() }),
  server: v.optional(
    v.object({ socket: v.string(), binary: v.string(), pid: v.number(), version: v.string() }),
  ),
  fresh: v.optional(v.boolean()),
});

/** The daemon's answer to each `op`. */
export function createHandler(daemon: Daemon): Handler {
  const { runtime, stored, log } = daemon;
  const build = currentBuild();
  const queries = new Queries(runtime);
  let requests = 0;
  let watchers = 0;

  const counted = <T>(stream: Observable<T>) =>
    defer(() => {
      watchers++;
      return stream.pipe(finalize(() => watchers--));
    });

  function refresh(request: Request) {
    const key = textIn(request, 'key');
    const path = pathIn(request);
    const keys = (key === undefined ? REFRESHED_BY_DEFAULT : [key]).map((one) =>
      runtime.catalog.parse(one),
    );
    log.logger.debug({ keys: keys.map(({ name }) => name), path }, 'refresh');
    runtime.refresh(
      keys.map(({ name }) => name),
      path,
    );
    return {};
  }

  function put(request: Request) {
    if (!('data' in request)) throw new Error('"data" is missing');
    const options = { path: pathIn(request), ttl: millisecondsIn(request, 'ttl_ms') };
    stored.put(requiredTextIn(request, 'key'), request.data as Json, options);
    return {};
  }

  function tail({ keys, protocol }: Request) {
    for (const key of Array.isArray(keys) ? keys.map(String) : []) {
      const isOption =
        daemon.published.includes(key) || runtime.catalog.parseOption(key.replace(/^@/, ''));
      if (!isOption) runtime.catalog.parse(key);
    }
    const records$ = log.follow(protocol ? 'trace' : 'debug');
    return counted(
      records$.pipe(
        map((line) => ({ record: JSON.parse(line) as Json })),
        startWith({}),
      ),
    );
  }

  async function start(request: Request): Promise<Started> {
    const { build: theirs, server, fresh } = v.parse(startRequest, request);
    const own = daemon.server$.value;
    if (isNewer(theirs, build) || (own && server && own.pid !== server.pid)) {
      return { outdated: true, problems: [] };
    }
    if (!own && server) daemon.server$.next(server);
    if (!fresh) {
      const reread = firstValueFrom(daemon.config$.pipe(skip(1)));
      daemon.restarted$.next();
      daemon.resurvey$.next();
      await reread;
    }
    return { outdated: false, problems: daemon.config$.value.problems };
  }

  function status(): Status {
    const server = daemon.server$.value;
    return {
      pid: process.pid,
      version: build.version,
      uptime_secs: Math.floor(process.uptime()),
      socket: daemon.socket,
      tmux: server ? { socket: server.socket, pid: server.pid, version: server.version } : null,
      link: daemon.link$.value,
      published: daemon.published,
      computing: listComputing(runtime),
      cache_entries: listEntries(runtime, stored).length,
      active_watchers: watchers,
      file_watches: runtime.system.watcher.count,
      requests_total: requests,
      providers: listProviders(runtime, daemon.lastErrors),
      config: { path: configPath(runtime.system.env), problems: daemon.config$.value.problems },
      warnings: [...daemon.warnings.keys(), ...(log.file.problem ? [log.file.problem] : [])],
      log: log.file.path,
    };
  }

  const handlers = new Map<string, Handler>(
    Object.entries({
      get: (request) => queries.get(request),
      fetch: (request) => queries.fetch(request),
      watch: (request) => counted(queries.watch(request)),
      refresh,
      put,
      list: () => ({ entries: listEntries(runtime, stored) }),
      status,
      tail,
      start,
      // The connection closes when the daemon has ended, which is the only true answer.
      stop: () => (daemon.stop$.next('asked to stop'), NEVER),
    } satisfies Record<string, Handler>),
  );

  return (request) => {
    requests++;
    const op = requiredTextIn(request, 'op');
    const handler = handlers.get(op);
    if (handler) return handler(request);
    const guess = nearest(op, handlers.keys());
    throw new Error(
      `unknown op; ${guess ? `did you mean ${guess}?` : `expected ${[...handlers.keys()].join(', ')}`}`,
    );
  };
}
