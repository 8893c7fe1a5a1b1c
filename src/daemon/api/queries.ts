import { filter, map, of, switchMap, type Observable } from 'rxjs';
import * as v from 'valibot';
import type { Json } from '../../../streams/text/json';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { Icons, Sample, Value } from '../../../streams/runtime/provider';
import {
  declaredFields,
  UnknownKey,
  type ConfiguredProvider,
} from '../../../streams/runtime/catalog';
import { pathOf, placeOf } from '../../../streams/runtime/place';
import type { Query, Runtime } from '../../../streams/runtime/runtime';
import { storedPlace } from '../../../streams/runtime/stored';
import { shellVariablesIn } from '../../../streams/system/shell-variables';
import { Markup } from '../../../streams/text/markup';
import { segmentDrawer } from '../../../streams/runtime/segment-markup';
import { inColumnOrder } from './columns';
import { Leases } from './leases';
import { absolutePath, flag, milliseconds, optional, paneId, text } from '../../protocol/arguments';
import type { Answer } from '../../protocol/replies';
import type { Arguments } from '../../protocol/request';

const DEFAULT_TIMEOUT_MS = 30_000;
const TOUCH_EVERY_MS = 1000;
const METADATA = { age: 'age_ms', stale: 'stale', source: 'source' } as const;

export const QUERY_ARGUMENTS = {
  key: text,
  path: optional(absolutePath),
  kubeconfig: optional(text),
  pane: optional(paneId),
  environment: v.fallback(v.optional(v.record(text, v.unknown())), undefined),
  timeout_ms: optional(milliseconds),
  drawn: flag,
};
type Request = Arguments<typeof QUERY_ARGUMENTS>;

interface ValueQuery extends Query {
  source: ConfiguredProvider;
  field?: string;
  drawn: boolean;
  metadata?: (typeof METADATA)[keyof typeof METADATA];
}

const toJson = (value: Value | undefined): Json =>
  value instanceof Markup ? value.plain() : (value ?? null);

function dataOf({ source, field }: ValueQuery, { values }: Sample): Json {
  if (field !== undefined) return Object.hasOwn(values, field) ? toJson(values[field]) : null;
  const fields = source.provider.openFields ? Object.keys(values) : declaredFields(source.provider);
  if (fields.every((name) => (values[name] ?? null) === null)) return null;
  return Object.fromEntries(
    inColumnOrder(source, fields).map((name) => [name, toJson(values[name])]),
  );
}

/** The requests that read values: `get`, `fetch` and `watch`. */
export class Queries {
  private readonly leases: Leases;

  constructor(
    private readonly runtime: Runtime,
    private readonly icons: () => Icons,
    private readonly onQuery: (directory: string) => void,
  ) {
    this.leases = new Leases(runtime);
  }

  get(request: Request): Answer | Promise<Answer> {
    const query = this.parse(request);
    const lease = this.leases.hold(query);
    const now = this.runtime.system.clock.now();
    const directory = pathOf(query.place);
    if (directory && Math.abs(now - lease.touched) > TOUCH_EVERY_MS) {
      lease.touched = now;
      this.onQuery(directory);
    }
    if (!lease.latest.loading) return this.answerOrThrow(query, lease.latest);
    return this.settled(query, request.timeout_ms).then((sample) =>
      this.isOutdated(query) ? this.get(request) : this.answerOrThrow(query, sample),
    );
  }

  async fetch(request: Request): Promise<Answer> {
    const query = this.parse(request);
    const { name, place, source } = query;
    const deadline = performance.now() + (request.timeout_ms ?? DEFAULT_TIMEOUT_MS);
    const cached = !this.leases.hold(query).latest.loading;
    let sample = await this.settled(query, request.timeout_ms);
    if (source.origin === 'put') {
      // Only another `put` can renew it.
      sample = await this.settled(query, request.timeout_ms, ({ stale }) => !stale);
    } else if ((sample.stale && !sample.error) || (cached && sample.error)) {
      this.runtime.refresh([name], pathOf(place));
      sample = await this.settled(query, Math.max(0, Math.round(deadline - performance.now())));
    }
    if (this.isOutdated(query)) return this.fetch(request);
    if (sample.stale) {
      throw new Error(
        `no fresh value: ${sample.error ?? 'the update failed; see `statusd status`'}`,
      );
    }
    return this.answerOrThrow(query, sample);
  }

  watch(request: Request): Observable<Answer> {
    const first = this.parse(request);
    const queries$ =
      first.source.origin === 'plugin'
        ? this.runtime.catalog.follow(first.name).pipe(
            filter(Boolean),
            map(() => this.parse(request)),
          )
        : of(first);
    const answersTo = (query: ValueQuery) =>
      this.runtime.read(query).pipe(
        filter(({ loading }) => !loading),
        map((sample) => this.answer(query, sample)),
      );
    return queries$.pipe(
      switchMap(answersTo),
      distinctJson(({ data }) => data),
    );
  }

  /** A plugin's scope and segment are known only once it has loaded, and then it is asked again. */
  private isOutdated({ name, source }: ValueQuery): boolean {
    return source.origin === 'plugin' && this.runtime.catalog.get(name) !== source;
  }

  private settled(
    query: ValueQuery,
    ms = DEFAULT_TIMEOUT_MS,
    wanted: (sample: Sample) => boolean = () => true,
  ) {
    const isFinal = (sample: Sample) =>
      this.isOutdated(query) || (!sample.loading && wanted(sample));
    return this.leases.waitFor(query, isFinal, ms);
  }

  private parse(request: Request): ValueQuery {
    const [key = '', suffix] = request.key.split(':', 2);
    const metadata = Object.entries(METADATA).find(([word]) => word === suffix)?.[1];
    if (suffix !== undefined && !metadata) {
      throw new Error(`unknown ":${suffix}"; expected :age, :stale or :source`);
    }
    const { source, name, field } = this.runtime.catalog.parse(key);
    const { env } = this.runtime.system;
    const caller = {
      path: request.path,
      kubeconfig: request.kubeconfig ?? env.KUBECONFIG,
      pane: request.pane,
      environment: shellVariablesIn(request.environment ?? env),
    };
    const { scope } = source.provider;
    if (scope === 'path' && !caller.path && source.origin !== 'put') {
      throw new Error(`${name} depends on a directory, so "path" is needed`);
    }
    // A later `put` may give a stored provider values by directory or by pane.
    const place = source.origin === 'put' ? storedPlace(caller) : placeOf(source.provider, caller);
    return {
      name,
      field,
      fields: field === undefined ? undefined : [field],
      place,
      source,
      metadata,
      drawn: request.drawn,
    };
  }

  private answer(query: ValueQuery, sample: Sample): Answer {
    const now = this.runtime.system.clock.now();
    const answer: Answer = {
      data: dataOf(query, sample),
      age_ms: Math.max(0, now - (sample.at ?? now)),
      stale: sample.stale ?? false,
      source: query.source.origin,
      warning: sample.error,
    };
    if (query.drawn) {
      const { provider, config } = query.source;
      answer.segment = segmentDrawer(
        provider.segment,
        config,
        this.icons(),
      )(sample).limited().source;
    }
    if (query.metadata && answer.data !== null) answer.data = answer[query.metadata];
    return answer;
  }

  private answerOrThrow(query: ValueQuery, sample: Sample): Answer {
    const answer = this.answer(query, sample);
    if (answer.data === null && sample.error) throw new Error(`${query.name}: ${sample.error}`);
    const { source, name, field } = query;
    if (source.origin === 'plugin' && field && !declaredFields(source.provider).includes(field)) {
      throw new UnknownKey(`${name}.${field}`, this.runtime.catalog.keys());
    }
    return answer;
  }
}
