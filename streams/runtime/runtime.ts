import {
  combineLatest,
  defer,
  finalize,
  map,
  NEVER,
  of,
  startWith,
  Subject,
  switchMap,
  tap,
  BehaviorSubject,
  type Observable,
} from 'rxjs';
import { isWithin } from '../system/directories';
import { failure, LOADING, NO_DATA } from './poll';
import type { Origin, Part, Provider, Sample, StreamContext } from './provider';
import type { System } from '../system/system';
import { Catalog, partsFor, type ConfiguredProvider } from './catalog';
import { NO_INPUTS, type Inputs } from './inputs';
import { placeName, type Place } from './place';
import { sharedStreams, type Interest } from './shared-stream';
import { afterFailure, supervise } from './supervise';

/** A `cd` within a repository leaves and rejoins its streams; they keep running for this long. */
const LINGER_MS = 1000;
const ALWAYS = NEVER.pipe(startWith(true));

export interface Query {
  name: string;
  /** By default, all. */
  fields?: readonly string[];
  place: Place;
  visible$?: Observable<boolean>;
}

/** One running part of a provider, in one place. */
export interface RunningPart {
  readonly name: string;
  readonly place: Place;
  readonly refreshes: BehaviorSubject<number>;
  latest: Sample;
}

export interface ProviderError {
  name: string;
  place: Place;
  message: string;
}

function combine(samples: readonly Sample[], { cause, urgency }: Origin): Sample {
  return samples.reduce((all, sample) => ({
    values: { ...all.values, ...sample.values },
    exact: { ...all.exact, ...sample.exact },
    levels: { ...all.levels, ...sample.levels },
    at: Math.max(all.at ?? 0, sample.at ?? 0),
    stale: all.stale || sample.stale,
    loading: all.loading || sample.loading,
    error: all.error ?? sample.error,
    notes: all.notes ?? sample.notes,
    cause,
    urgency,
  }));
}

/** Runs providers on demand. Sharing, timeout, retry and isolation all happen here. */
export class Runtime {
  /** Each error when it first appears. */
  readonly errors$ = new Subject<ProviderError>();
  /** What providers write for `statusd tail`. */
  readonly logged$ = new Subject<{ name: string; message: string }>();
  readonly entries = new Set<RunningPart>();

  private readonly shareEntry = sharedStreams();
  private readonly shareStream;
  private readonly singletons = new Map<unknown, unknown>();
  private readonly sourceIds = new WeakMap<ConfiguredProvider, number>();
  private serial = 0;

  constructor(
    readonly system: System,
    readonly catalog = new Catalog(),
    readonly inputs: Inputs = NO_INPUTS,
  ) {
    this.shareStream = sharedStreams({ ms: LINGER_MS, scheduler: system.clock.scheduler });
  }

  /** Emits at once, if only that it is loading, and never fails or ends. */
  read(query: Query): Observable<Sample> {
    return this.samplesOf(this.catalog.follow(query.name), query);
  }

  /** As `read`, but with no data while a user's script or stored value has taken the name. */
  readBuiltIn(query: Query): Observable<Sample> {
    const source$ = this.catalog
      .follow(query.name)
      .pipe(map((source) => (source?.origin === 'builtin' ? source : undefined)));
    return this.samplesOf(source$, query);
  }

  /**
   * Computes providers again, bypassing their caches. For a directory that means the entries in
   * it and above it, since a hook runs at a repository's root while panes sit below.
   */
  refresh(names: readonly string[], path?: string): void {
    const refresh = ++this.serial;
    for (const { name, place, refreshes } of [...this.entries]) {
      const isElsewhere =
        path &&
        place.scope === 'path' &&
        !isWithin(place.path, path) &&
        !isWithin(path, place.path);
      if (names.includes(name) && !isElsewhere) refreshes.next(refresh);
    }
  }

  private samplesOf(
    source$: Observable<ConfiguredProvider | undefined>,
    { fields, place, visible$ = ALWAYS }: Query,
  ): Observable<Sample> {
    return source$.pipe(
      switchMap((source) => {
        if (!source) return of(NO_DATA);
        if (source.problem) return of(failure(source.problem));
        const parts = partsFor(source.provider, fields).map((part) => {
          const key = `${this.idOf(source)} ${source.provider.parts.indexOf(part)} ${placeName(place)}`;
          const start = (joined: Interest) => this.run(source, part, place, joined.visible$);
          return this.shareEntry(key, start, { visible$, refresh: 0 });
        });
        if (parts.length <= 1) return parts[0] ?? of(NO_DATA);
        let latest: Origin = {};
        const noted = parts.map((part) => part.pipe(tap((sample) => (latest = sample))));
        return combineLatest(noted).pipe(map((samples) => combine(samples, latest)));
      }),
    );
  }

  private run(
    source: ConfiguredProvider,
    part: Part<unknown>,
    place: Place,
    visible$: Observable<boolean>,
  ) {
    const { name, keepsLastValues } = source.provider;
    const entry: RunningPart = { name, place, refreshes: new BehaviorSubject(0), latest: LOADING };
    this.entries.add(entry);
    const own = {
      config: source.config,
      place,
      redeclare: (provider: Provider) => this.catalog.redeclare(source, provider),
      log: (message: string) => this.logged$.next({ name, message }),
    };
    return entry.refreshes.pipe(
      switchMap((refresh) => {
        let unanswered = refresh;
        const context = this.contextFor(visible$, () => unanswered);
        const observe = () => part.observe({ ...context, ...own });
        return supervise(observe, this.system.clock).pipe(
          map((sample) => {
            const failed = sample.error !== undefined && Object.keys(sample.values).length === 0;
            const shown = failed && keepsLastValues ? afterFailure(sample, entry.latest) : sample;
            if (!unanswered || sample.loading) return shown;
            unanswered = 0;
            return { ...shown, cause: 'refresh', urgency: 'event' as const };
          }),
          startWith({ ...entry.latest, loading: true }),
        );
      }),
      tap((sample) => {
        const { error } = sample;
        if (error && error !== entry.latest.error) {
          this.errors$.next({ name, place, message: error });
        }
        entry.latest = sample;
      }),
      finalize(() => this.entries.delete(entry)),
    );
  }

  private contextFor(visible$: Observable<boolean>, refresh: () => number): StreamContext {
    return {
      ...this.system,
      ...this.inputs,
      visible$,
      refreshing: () => refresh() > 0,
      singleton: <T>(create: (system: System) => T) => {
        if (!this.singletons.has(create)) this.singletons.set(create, create(this.system));
        return this.singletons.get(create) as T;
      },
      share: (key, create) => {
        const start = (joined: Interest) => {
          let unanswered = joined.refresh;
          const context = this.contextFor(joined.visible$, () => unanswered);
          return defer(() => create(context)).pipe(tap(() => (unanswered = 0)));
        };
        return this.shareStream(key, start, { visible$, refresh: refresh() });
      },
    };
  }

  private idOf(source: ConfiguredProvider): number {
    const id = this.sourceIds.get(source) ?? ++this.serial;
    this.sourceIds.set(source, id);
    return id;
  }
}
