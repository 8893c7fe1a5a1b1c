import {
  defer,
  filter,
  finalize,
  firstValueFrom,
  map,
  NEVER,
  of,
  startWith,
  timeout,
  type Observable,
} from 'rxjs';
import * as v from 'valibot';
import { placeOf } from '../../../streams/runtime/place';
import { isRunning } from '../../../streams/system/is-running';
import type { Json } from '../../../streams/text/json';
import { nearest } from '../../../streams/text/nearest';
import type { Server } from '../../tmux/link/server';
import { currentBuild, isNewer } from '../../protocol/build';
import { configPath } from '../config/load';
import type { Services } from '../services';
import { linkWarnings } from '../follow-link';
import { findPane } from '../../features/marks/marking';
import { markRequest, tmuxOf } from '../../features/marks/requests';
import { Queries } from './queries';
import {
  millisecondsIn,
  paneIn,
  pathIn,
  pidIn,
  requiredTextIn,
  textIn,
} from '../../protocol/arguments';
import type { Started, Status } from '../../protocol/replies';
import type { Handler, Request } from './serve';
import { listComputing, listEntries, listProviders, missingFields } from './status';
import type { State } from '../wiring';

const REFRESHED_BY_DEFAULT = ['git', 'ci', 'pr'];
/** How long `start` waits to learn which link works. */
const LINK_MS = 2000;

const startRequest = v.object({
  build: v.object({ version: v.string(), built: v.number() }),
  server: v.optional(
    v.object({
      socket: v.string(),
      binary: v.string(),
      pid: v.number(),
      version: v.string(),
      isEmpty: v.optional(v.boolean()),
    }),
  ),
  fresh: v.optional(v.boolean()),
  announce: v.optional(v.boolean()),
});

/** What requests can do to the daemon. */
export interface Controls {
  serve(server: Server): void;
  restart(): void;
  announce(message: string): void;
  stop(): void;
  /** Gives up the socket and closes every connection, but goes on publishing. */
  leaveSocket(): void;
}

/** The daemon's answer to each `op`. */
export function createHandler(
  { runtime, stored, marking, log, warnings, failures }: Services,
  socket: string,
  state$: Observable<State> & { value: State },
  controls: Controls,
): Handler {
  const build = currentBuild();
  const queries = new Queries(runtime, () => state$.value.config.settings.icons);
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
    const [pane, path, at] = [paneIn(request), pathIn(request), runtime.system.clock.now()];
    if (pane && path) throw new Error('a value holds for a pane or for a directory, not both');
    const place = placeOf({ scope: pane ? 'pane' : path ? 'path' : 'global' }, { pane, path });
    const holding = { place, ttl: millisecondsIn(request, 'ttl_ms'), pid: pidIn(request), at };
    const store = () => (
      stored.put(requiredTextIn(request, 'key'), request.data as Json, holding),
      {}
    );
    return pane && request.data !== null
      ? findPane(tmuxOf(state$.value).send, pane).then(store)
      : store();
  }

  function tail({ keys, protocol }: Request) {
    for (const key of Array.isArray(keys) ? keys.map(String) : []) {
      const isOption =
        state$.value.published?.includes(key) || runtime.catalog.parseOption(key.replace(/^@/, ''));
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

  const until = (holds: (state: State) => boolean) => state$.pipe(filter(holds));

  async function start(request: Request): Promise<Started> {
    const { build: theirs, server, fresh, announce } = v.parse(startRequest, request);
    const { server: own, config } = state$.value;
    const isOtherServer = own && server && own.pid !== server.pid;
    if (isOtherServer && state$.value.link.send && isRunning(own.pid)) {
      // Our server lost its socket's path to a new one, but still has its clients.
      controls.leaveSocket();
    }
    if (isOtherServer || isNewer(theirs, build)) return { outdated: true, problems: [] };
    if (server) controls.serve(server);
    if (!fresh) {
      controls.restart();
      await firstValueFrom(until((state) => state.config !== config));
    }
    await firstValueFrom(
      until(({ link, published }) =>
        link.connection ? !!published : link.state !== 'connecting',
      ).pipe(timeout({ first: LINK_MS, with: () => of(0) })),
    );
    const {
      link,
      server: served,
      config: { problems },
    } = state$.value;
    // This daemon is ending. The command then sees its connection close, and starts another.
    if (link.state === 'gone') await firstValueFrom(NEVER);
    const trouble = linkWarnings(link, served);
    if (link.error) trouble.push(`the link to tmux fails: ${link.error}`);
    if (!announce) return { outdated: false, problems, warnings: trouble };
    if (trouble.length > 0 && problems.length === 0) controls.announce(trouble.join('; '));
    return { outdated: false, problems };
  }

  function status(): Status {
    const { server, link, published = [], lastErrors, config } = state$.value;
    const { state, kind, pid, seat, session, error, fallback } = link;
    return {
      pid: process.pid,
      version: build.version,
      uptime_secs: Math.floor(process.uptime()),
      socket,
      tmux: server ? { socket: server.socket, pid: server.pid, version: server.version } : null,
      link: { state, kind, pid, seat, session, error, fallback },
      published,
      computing: listComputing(runtime),
      cache_entries: listEntries(runtime, stored).length,
      active_watchers: watchers,
      file_watches: runtime.system.watcher.count,
      requests_total: requests,
      providers: listProviders(runtime, lastErrors),
      config: { path: configPath(runtime.system.env), problems: config.problems },
      warnings: [
        ...linkWarnings(link, server),
        ...warnings(),
        ...new Set([...runtime.entries].flatMap(({ latest }) => latest.notes ?? [])),
        ...missingFields(runtime, published),
        ...(log.file.problem ? [log.file.problem] : []),
      ],
      failures: failures.list(),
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
      mark: (request) => markRequest(marking, tmuxOf(state$.value), request),
      list: ({ drawn }) => ({ entries: listEntries(runtime, stored, drawn === true) }),
      status,
      tail,
      start,
      // The connection closes when the daemon has ended, which is the only true answer.
      stop: () => (controls.stop(), NEVER),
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
