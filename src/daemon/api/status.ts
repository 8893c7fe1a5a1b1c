import { scan, startWith, tap, type Observable } from 'rxjs';
import type { Sample } from '../../../streams/runtime/provider';
import { placeName, type Place } from '../../../streams/runtime/place';
import type { Runtime } from '../../../streams/runtime/runtime';
import type { Stored } from '../../../streams/runtime/stored';
import { shorten } from '../../../streams/text/printable';
import { drawValue, placeholdersIn } from '../../../streams/runtime/segment';
import type { Log } from '../process/log';
import type { ListedEntry, ProviderStatus } from '../../protocol/replies';

export type LastErrors = ReadonlyMap<string, { message: string; place: Place; at: number }>;

const MOST_LAST_ERRORS = 1000;

/** Logs each provider's errors, and keeps its last one. */
export function followFaults(
  { faults$, system }: Runtime,
  { logger }: Log,
): Observable<LastErrors> {
  const none: LastErrors = new Map();
  return faults$.pipe(
    tap(({ name, place, message }) =>
      logger.error({ provider: name, path: placeName(place) || undefined }, message),
    ),
    scan(
      (last, { name, place, message }) =>
        new Map([...last].slice(-MOST_LAST_ERRORS)).set(name, {
          message,
          place,
          at: system.clock.now(),
        }),
      none,
    ),
    startWith(none),
  );
}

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
export function listComputing({ entries, system }: Runtime): ListedEntry[] {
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
        drawn: drawValue(latest.values[fields[i] ?? '']).limited().source,
      }));
    })
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}

export function listProviders(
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
export function missingFields(
  { entries, catalog }: Runtime,
  published: readonly string[],
): string[] {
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
      .map((field) => `a format names the field ${field}, but ${name} gives only ${list}`);
  });
}
