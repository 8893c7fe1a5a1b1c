import type { Sample } from '../../../streams/runtime/provider';
import { placeName, type Place } from '../../../streams/runtime/place';
import type { Runtime } from '../../../streams/runtime/runtime';
import type { Stored } from '../../../streams/runtime/stored';
import { shorten } from '../../../streams/text/printable';
import { placeholdersIn } from '../../../streams/runtime/segment';
import { drawField } from '../../../streams/runtime/segment-markup';
import { currentBuild } from '../../protocol/build';
import type { ListedEntry, ProviderStatus, Status } from '../../protocol/replies';
import { defineRequest } from '../../protocol/request';
import { configPath } from '../config/load';
import { configWarnings } from '../config/warnings';
import { linkWarnings } from '../follow-link';
import type { LastErrors } from '../provider-errors';
import type { RequestContext } from './context';

function listed(
  name: string,
  fields: readonly string[],
  place: Place,
  sample: Sample,
  now: number,
): ListedEntry[] {
  const keys = fields.length > 0 ? fields.map((field) => `${name}.${field}`) : [name];
  const entry = {
    path: placeName(place) || null,
    age_ms: Math.max(0, now - (sample.at ?? now)),
    stale: sample.stale ?? false,
  };
  return keys.map((key) => ({ key, ...entry }));
}

/** One row for each running part of a provider, in each place. */
function listComputing({ entries, system }: Runtime): ListedEntry[] {
  return [...entries].flatMap(({ name, place, latest }) =>
    listed(name, [], place, latest, system.clock.now()),
  );
}

/** One row for each field that has a value. */
export function listEntries(
  { entries, catalog, system }: Runtime,
  stored: Stored,
  withValues = false,
): ListedEntry[] {
  const computed = [...entries].filter(({ name }) => catalog.get(name)?.origin !== 'put');
  return [...computed, ...stored.list()]
    .flatMap(({ name, place, latest }) => {
      const fields = Object.keys(latest.values).filter((field) => latest.values[field] !== null);
      const rows = fields.length > 0 ? listed(name, fields, place, latest, system.clock.now()) : [];
      if (!withValues) return rows;
      return rows.map((row, i) => ({
        ...row,
        drawn: drawField(latest, fields[i] ?? '').limited().source,
      }));
    })
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}

function listProviders(
  { entries, catalog, system }: Runtime,
  lastErrors: LastErrors,
): ProviderStatus[] {
  return catalog.all().map(({ provider, origin, problem }) => {
    const { name, scope, parts } = provider;
    const own = [...entries].filter((entry) => entry.name === name);
    const last = lastErrors.get(name);
    const seen = provider.openFields ? own.flatMap(({ latest }) => Object.keys(latest.values)) : [];
    return {
      name,
      source: origin,
      scope,
      fields: Object.fromEntries([
        ...seen.map((field) => [field, ''] as const),
        ...parts.flatMap(({ fields }) => Object.entries(fields)),
      ]),
      running: own.length,
      errors: problem ? [problem] : [...new Set(own.flatMap(({ latest }) => latest.error ?? []))],
      last_error: last
        ? {
            message: last.message,
            path: placeName(last.place) || null,
            age_ms: system.clock.now() - last.at,
          }
        : null,
    };
  });
}

/** The fields that a format names, in tmux or in the config, and that a script has not given. */
function missingFields({ entries, catalog }: Runtime, published: readonly string[]): string[] {
  const inTmux = published.flatMap((name) => catalog.parseOption(name.slice(1)) ?? []);
  return catalog.all().flatMap(({ provider: { name, openFields }, config, origin }) => {
    const own = [...entries].filter((entry) => entry.name === name);
    const given = new Set(own.flatMap(({ latest }) => Object.keys(latest.values)));
    if (origin === 'put' || !openFields || given.size === 0) return [];
    const named = [
      ...placeholdersIn(config.format ?? ''),
      ...inTmux.flatMap((key) =>
        key.name === name && key.field && key.field !== 'stale' ? key.field : [],
      ),
    ];
    const list = shorten([...given].join(', '), 200);
    return [...new Set(named)]
      .filter((field) => !given.has(field))
      .map(
        (field) =>
          `a format uses the field ${field}, but ${name} has only ${list}; correct the name`,
      );
  });
}

export function statusRequest(context: RequestContext) {
  const { runtime, stored, log, warnings, failures, socket, state$, counts } = context;
  const { version } = currentBuild();
  return defineRequest('status', {}, (): Status => {
    const { server, link, published = [], lastErrors, config } = state$.value;
    const { state, kind, pid, seat, session, error, fallback } = link;
    return {
      pid: process.pid,
      version: version,
      uptime_secs: Math.floor(process.uptime()),
      socket,
      tmux: server ? { socket: server.socket, pid: server.pid, version: server.version } : null,
      link: { state, kind, pid, seat, session, error, fallback },
      published,
      computing: listComputing(runtime),
      cache_entries: listEntries(runtime, stored).length,
      active_watchers: counts.streams,
      file_watches: runtime.system.watcher.count,
      requests_total: counts.requests,
      providers: listProviders(runtime, lastErrors),
      config: { path: configPath(runtime.system.env), problems: config.problems },
      warnings: [
        ...linkWarnings(link, server),
        ...configWarnings(config.sources),
        ...warnings(),
        ...new Set([...runtime.entries].flatMap(({ latest }) => latest.notes ?? [])),
        ...missingFields(runtime, published),
        ...(log.file.problem ? [log.file.problem] : []),
      ],
      failures: failures.list(),
      log: log.file.path,
    };
  });
}
