import { dirname } from 'node:path';
import { concat, filter, map, merge, of, startWith, Subject, switchMap, take, timer } from 'rxjs';
import { isRecord, type Json } from '../text/json';
import { describeSize, LIMITS } from '../system/limits';
import { NO_DATA } from '../operators/poll';
import type { Part, Provider, Sample, Values } from '../provider';
import { ALL_FIELDS } from '../text/segment';
import { segmentSettings, table } from './settings';
import type { Clock } from '../system/clock';
import { NAME, NAME_RULE, type Catalog } from './catalog';

interface Held {
  values: Values;
  at: number;
  ttl?: number;
  bytes: number;
}

const AFTER_SLEEP_MS = 2000;
const SETTINGS = table(segmentSettings);
const keysIn = (record?: Held) => Object.keys(record?.values ?? {}).length;

/** An object gives its fields; anything else is the one field `value`. */
export function fieldsOfJson(data: Json): Values {
  return isRecord(data) ? data : { value: data };
}

/** What `statusd put` stores: providers whose values come from outside. They live in memory. */
export class Stored {
  /** By name, then by directory; the empty directory holds everywhere. */
  private readonly records = new Map<string, Map<string, Held>>();
  private readonly changed$ = new Subject<string>();
  private keys = 0;
  private bytes = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly clock: Clock,
  ) {}

  /** Null, or an object with no field, removes what was stored. */
  put(name: string, data: Json, { path = '', ttl }: { path?: string; ttl?: number } = {}): void {
    if (!NAME.test(name)) {
      throw new Error(`"${name.slice(0, 80)}" cannot be a name: use ${NAME_RULE}`);
    }
    const owner = this.catalog.ownerOf(name);
    if (owner && owner.origin !== 'put') {
      const kind = owner.origin === 'builtin' ? 'built-in provider' : 'script';
      throw new Error(
        `"${name}" belongs to the ${kind} ${owner.provider.name}; choose another name`,
      );
    }
    const values = data === null ? {} : fieldsOfJson(data);
    const bytes = data === null ? 0 : Buffer.byteLength(JSON.stringify(data) + path);
    const record = {
      values,
      at: this.clock.now(),
      ttl,
      bytes: Object.keys(values).length && bytes,
    };
    const byPath = this.records.get(name) ?? new Map<string, Held>();
    this.account(byPath.get(path), record);

    if (keysIn(record) > 0) byPath.set(path, record);
    else byPath.delete(path);
    if (byPath.size > 0) this.records.set(name, byPath);
    else this.records.delete(name);

    const scope = byPath.size > (byPath.has('') ? 1 : 0) ? 'path' : 'global';
    const current = this.catalog.get(name);
    if (byPath.size === 0) this.catalog.set(name, undefined);
    else if (current?.origin === 'put' && current.provider.scope === scope) {
      this.changed$.next(name);
    } else {
      this.catalog.set(name, { provider: this.provider(name, scope), config: {}, origin: 'put' });
    }
  }

  list(): { name: string; place: string; latest: Sample }[] {
    return [...this.records].flatMap(([name, byPath]) =>
      [...byPath].map(([place, record]) => ({ name, place, latest: this.sampleOf(record) })),
    );
  }

  private account(old: Held | undefined, record: Held): void {
    const keys = this.keys - keysIn(old) + keysIn(record);
    const bytes = this.bytes - (old?.bytes ?? 0) + record.bytes;
    const cure = 'remove some with `statusd put NAME null`';
    if (keys > LIMITS.storedKeys) {
      throw new Error(`the limit of ${LIMITS.storedKeys} stored keys is reached; ${cure}`);
    }
    if (bytes > LIMITS.storedBytes) {
      throw new Error(
        `the limit of ${describeSize(LIMITS.storedBytes)} stored is reached; ${cure}`,
      );
    }
    this.keys = keys;
    this.bytes = bytes;
  }

  private nearest(name: string, place: string): Held | undefined {
    const byPath = this.records.get(name);
    for (let path = place; path; path = path === dirname(path) ? '' : dirname(path)) {
      if (byPath?.has(path)) return byPath.get(path);
    }
    return byPath?.get('');
  }

  private sampleOf({ values, at, ttl = Infinity }: Held): Sample {
    return { values, at, cause: 'put', stale: this.clock.now() - at >= ttl };
  }

  private provider(name: string, scope: Provider['scope']): Provider {
    const observe: Part<unknown>['observe'] = ({ place }) =>
      this.changed$.pipe(
        filter((changed) => changed === name),
        startWith(name),
        switchMap(() => {
          const record = this.nearest(name, place);
          if (!record) return of(NO_DATA);
          const sample = this.sampleOf(record);
          if (record.ttl === undefined || sample.stale) return of(sample);
          // A timer stands still while the machine sleeps.
          const expiry = merge(
            timer(record.at + record.ttl - this.clock.now(), this.clock.scheduler),
            this.clock
              .every(AFTER_SLEEP_MS)
              .pipe(filter(() => this.sampleOf(record).stale === true)),
          ).pipe(take(1));
          return concat(
            of(sample),
            expiry.pipe(map(() => ({ ...sample, stale: true, cause: 'ttl' }))),
          );
        }),
      );
    return {
      name,
      description: 'Stored with `statusd put`.',
      scope,
      settings: SETTINGS,
      openFields: true,
      parts: [{ fields: {}, observe }],
      segment: ALL_FIELDS,
    };
  }
}
