import { map, NEVER, startWith, type Observable } from 'rxjs';
import * as v from 'valibot';
import { placeOf } from '../../../streams/runtime/place';
import type { Json } from '../../../streams/text/json';
import type { FeatureRequestHandler } from '../../features/registry';
import {
  absolutePath,
  flag,
  milliseconds,
  optional,
  paneId,
  pid,
  text,
} from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import { findPane } from '../../tmux/view/find-panes';
import type { RequestContext } from './context';
import { QUERY_ARGUMENTS, Queries } from './queries';
import { startRequest } from './start';
import { listEntries, statusRequest } from './status';

const REFRESHED_BY_DEFAULT = ['git', 'ci', 'pr'];

function refreshRequest({ runtime, log }: RequestContext) {
  const entries = { key: optional(text), path: optional(absolutePath) };
  return defineRequest('refresh', entries, ({ key, path }) => {
    const keys = key === undefined ? REFRESHED_BY_DEFAULT : [key];
    const names = keys.map((one) => runtime.catalog.parse(one).name);
    log.logger.debug({ keys: names, path }, 'refresh');
    runtime.refresh(names, path);
    return {};
  });
}

function putRequest({ system, stored, tmux }: RequestContext) {
  const entries = {
    data: v.custom<Json>(() => true),
    key: text,
    pane: optional(paneId),
    path: optional(absolutePath),
    ttl_ms: optional(milliseconds),
    pid: optional(pid),
  };
  return defineRequest('put', entries, ({ key, data, pane, path, ttl_ms, pid }) => {
    if (pane && path) {
      throw new Error('a value can be stored for a pane or for a directory, not both');
    }
    const place = placeOf({ scope: pane ? 'pane' : path ? 'path' : 'global' }, { pane, path });
    const options = { place, ttl: ttl_ms, pid, at: system.clock.now() };
    const store = () => (stored.put(key, data, options), {});
    if (!pane || data === null) return store();
    return tmux()
      .then(({ send }) => findPane(send, pane))
      .then(store);
  });
}

function tailRequest({ catalog, log, state$ }: RequestContext) {
  const entries = { keys: v.fallback(v.optional(v.array(text), []), []), protocol: flag };
  return defineRequest('tail', entries, ({ keys, protocol }): Observable<{ record?: Json }> => {
    for (const key of keys) {
      const isOption =
        state$.value.published?.includes(key) || catalog.parseOption(key.replace(/^@/, ''));
      if (!isOption) catalog.parse(key);
    }
    return log.follow(protocol ? 'trace' : 'debug').pipe(
      map((line) => ({ record: JSON.parse(line) as Json })),
      startWith({}),
    );
  });
}

/** The requests that belong to no feature. */
export function createRequests(context: RequestContext) {
  const { runtime, stored, state$ } = context;
  const queries = new Queries(runtime, () => state$.value.config.settings.icons, context.onQuery);
  return [
    defineRequest('get', QUERY_ARGUMENTS, (request) => queries.get(request)),
    defineRequest('fetch', QUERY_ARGUMENTS, (request) => queries.fetch(request)),
    defineRequest('watch', QUERY_ARGUMENTS, (request) => queries.watch(request)),
    refreshRequest(context),
    putRequest(context),
    defineRequest('list', { drawn: flag }, ({ drawn }) => ({
      entries: listEntries(runtime, stored, drawn),
    })),
    statusRequest(context),
    tailRequest(context),
    startRequest(context),
    // There is no reply: the connection closes when the daemon has ended.
    defineRequest<'stop', v.ObjectEntries, never>('stop', {}, () => (context.stop(), NEVER)),
  ] as const;
}

export type AnyRequestHandler = ReturnType<typeof createRequests>[number] | FeatureRequestHandler;
