import { dirname } from 'node:path';
import {
  BehaviorSubject,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  startWith,
  Subject,
  switchMap,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { isRecord, type Json } from '../text/json';
import { describeSize, LIMITS } from '../limits';
import { isRunning } from '../system/is-running';
import { NO_DATA } from './poll';
import type { Part, Provider, Sample, Values } from './provider';
import { EVERYWHERE, pathOf, placeName, type Caller, type Place } from './place';
import { ALL_FIELDS } from './segment';
import { segmentSettings, table } from './settings';
import type { Clock } from '../system/clock';
import { NAME, NAME_RULE, ORIGIN_NAMES, type Catalog } from './catalog';

interface StoredValue {
  place: Place;
  values: Values;
  at: number;
  ttl?: number;
  /** It lasts as long as this process. */
  pid?: number;
  bytes: number;
}

export interface PutOptions {
  place?: Place;
  ttl?: number;
  pid?: number;
  /** When the pane was last known to exist. */
  at?: number;
}

/** Both the pane and the directory, since a value may be stored for either. */
export const storedPlace = ({ pane = '', path }: Caller): Place => ({ scope: 'pane', pane, path });

const CHECK_MS = 2000;
const SETTINGS = table(segmentSettings);
const keysIn = (record?: StoredValue) => Object.keys(record?.values ?? {}).length;

/** An object gives its fields; anything else is the one field `value`. */
export function fieldsOfJson(data: Json): Values {
  return isRecord(data) ? data : { value: data };
}

/** What `statusd put` stores: providers whose values come from outside. They live in memory. */
export class Stored {
  /** By name, then by the name of their place. */
  private readonly records = new Map<string, Map<string, StoredValue>>();
  private readonly byPane = new Set<string>();
  private readonly changed$ = new Subject<string>();
  readonly hasPanes$ = new BehaviorSubject(false);
  private keys = 0;
  private bytes = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly clock: Clock,
  ) {
    // A script may take a name for a while. What was stored under it shows again afterwards.
    catalog.changed$.subscribe((name) => {
      if (this.records.has(name) && !catalog.ownerOf(name)) this.register(name);
    });
  }

  /** Null, or an object with no field, removes what was stored. */
  put(name: string, data: Json, options: PutOptions = {}): void {
    const { place = EVERYWHERE, ttl, pid, at = this.clock.now() } = options;
    if (!NAME.test(name)) {
      throw new Error(`"${name.slice(0, 80)}" cannot be a name: use ${NAME_RULE}`);
    }
    const owner = this.catalog.ownerOf(name);
    if (owner && owner.origin !== 'put') {
      throw new Error(
        `"${name}" belongs to the ${ORIGIN_NAMES[owner.origin]} ${owner.provider.name}; choose another name`,
      );
    }
    const values = data === null ? {} : fieldsOfJson(data);
    const bytes = Buffer.byteLength(JSON.stringify(data) + placeName(place));
    const record = { place, values, at, ttl, pid, bytes };
    this.store(name, place, keysIn(record) > 0 ? record : undefined);
  }

  /** Removes what was put for a pane that has closed since. */
  dropPanes(hasClosed: (pane: string, since: number) => boolean): void {
    for (const name of this.byPane) {
      this.drop(name, ({ place, at }) => place.scope === 'pane' && hasClosed(place.pane, at));
    }
  }

  list(): { name: string; place: Place; latest: Sample }[] {
    for (const name of this.records.keys()) this.dropOrphans(name);
    return [...this.records].flatMap(([name, byPlace]) =>
      [...byPlace.values()].map((record) => ({
        name,
        place: record.place,
        latest: this.sampleOf(record),
      })),
    );
  }

  private store(name: string, place: Place, record: StoredValue | undefined): void {
    const byPlace = this.records.get(name) ?? new Map<string, StoredValue>();
    const key = placeName(place);
    this.account(byPlace.get(key), record);

    if (record) byPlace.set(key, record);
    else byPlace.delete(key);
    if (byPlace.size > 0) this.records.set(name, byPlace);
    else this.records.delete(name);

    if (place.scope === 'pane') {
      if ([...byPlace.values()].some((one) => one.place.scope === 'pane')) this.byPane.add(name);
      else this.byPane.delete(name);
    }
    if (this.hasPanes$.value !== this.byPane.size > 0) this.hasPanes$.next(this.byPane.size > 0);
    this.register(name);
  }

  /** Makes the catalog agree with what is stored, unless the config has taken the name since. */
  private register(name: string): void {
    const current = this.catalog.get(name);
    if (current && current.origin !== 'put' && !current.isOverridable) return;
    const byPlace = this.records.get(name) ?? new Map<string, StoredValue>();
    const scope = this.byPane.has(name)
      ? 'pane'
      : byPlace.size > (byPlace.has('') ? 1 : 0)
        ? 'path'
        : 'global';
    if (byPlace.size === 0) this.catalog.set(name, undefined);
    else if (current?.origin === 'put' && current.provider.scope === scope) {
      this.changed$.next(name);
    } else {
      this.catalog.set(name, { provider: this.provider(name, scope), config: {}, origin: 'put' });
    }
  }

  private drop(name: string, isOver: (record: StoredValue) => boolean): void {
    for (const record of this.records.get(name)?.values() ?? []) {
      if (isOver(record)) this.store(name, record.place, undefined);
    }
  }

  private dropOrphans(name: string): void {
    this.drop(name, ({ pid }) => pid !== undefined && !isRunning(pid));
  }

  private account(old: StoredValue | undefined, record: StoredValue | undefined): void {
    const keys = this.keys - keysIn(old) + keysIn(record);
    const bytes = this.bytes - (old?.bytes ?? 0) + (record?.bytes ?? 0);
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

  /** The pane's own value, or else that of the closest directory above, or else the global one. */
  private nearest(name: string, place: Place): StoredValue | undefined {
    const byPlace = this.records.get(name);
    if (place.scope === 'pane' && place.pane && byPlace?.has(place.pane)) {
      return byPlace.get(place.pane);
    }
    for (let path = pathOf(place); path; path = path === dirname(path) ? '' : dirname(path)) {
      if (byPlace?.has(path)) return byPlace.get(path);
    }
    return byPlace?.get('');
  }

  private sampleOf({ values, at, ttl = Infinity }: StoredValue): Sample {
    return { values, at, cause: 'put', stale: this.clock.now() - at >= ttl };
  }

  private follow(name: string, record: StoredValue | undefined): Observable<Sample> {
    if (!record) return of(NO_DATA);
    const { clock } = this;
    const { ttl, at, pid } = record;
    const sample = this.sampleOf(record);
    // A timer stands still while the machine sleeps.
    const expiry$ = defer(() =>
      merge(
        timer(at + (ttl ?? 0) - clock.now(), clock.scheduler),
        clock.every(CHECK_MS).pipe(filter(() => this.sampleOf(record).stale === true)),
      ),
    );
    const stale$ = expiry$.pipe(
      take(1),
      map(() => ({ ...sample, stale: true, cause: 'ttl' })),
    );
    const orphaned$ = defer(() =>
      pid && !isRunning(pid) ? timer(0, clock.scheduler) : clock.everyFromNow(CHECK_MS),
    ).pipe(
      tap(() => this.dropOrphans(name)),
      ignoreElements(),
    );
    const first = pid && !isRunning(pid) ? NO_DATA : sample;
    return merge(
      of(first),
      ttl === undefined || sample.stale ? EMPTY : stale$,
      pid ? orphaned$ : EMPTY,
    );
  }

  private provider(name: string, scope: Provider['scope']): Provider {
    const observe: Part<unknown>['observe'] = ({ place }) =>
      this.changed$.pipe(
        filter((changed) => changed === name),
        startWith(name),
        switchMap(() => this.follow(name, this.nearest(name, place))),
      );
    return {
      name,
      description: 'Stored with `statusd put`.',
      scope,
      locate: scope === 'pane' ? storedPlace : undefined,
      settings: SETTINGS,
      openFields: true,
      parts: [{ fields: {}, observe }],
      segment: ALL_FIELDS,
    };
  }
}
