import { concat, defer, exhaustMap, filter, of, startWith, type Observable } from 'rxjs';
import * as v from 'valibot';
import { abortable } from '../../operators/abortable';
import { backoffDelay } from '../../operators/backoff';
import { whileVisible } from '../../runtime/poll';
import type { Sample, StreamContext } from '../../runtime/provider';
import { messageOf } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import { valuesOf, type Extract } from './body';
import { retryAfter } from './request';

/** Short ticks stay correct across a suspend, which one long timer would not. */
const CHECK_MS = 10_000;
const FIRST_RETRY_MS = 20_000;
const LONGEST_WAIT_MS = 24 * 3_600_000;
/** An answer that has not changed is written to disk no more often than this. */
const REWRITE_MS = 60_000;

const keptSchema = () =>
  v.object({
    last: v.optional(
      v.object({
        text: v.string(),
        output: v.picklist(['text', 'json', 'kv']),
        at: v.number(),
        conditions: v.record(v.string(), v.string()),
      }),
    ),
    /** The host has said not to ask before this. */
    closedUntil: v.number(),
  });
type Kept = v.InferOutput<ReturnType<typeof keptSchema>>;

const createMemory = () => new Map<string, Kept>();

/** Something to fetch at an interval. */
export interface Remote {
  /** Its name in the cache. It changes with whatever would change the answer. */
  key: string;
  /** For errors. The rest of an address may hold a key. */
  host: string;
  interval: number;
  request(conditions: Record<string, string>, signal: AbortSignal): Promise<HttpResponse>;
  extract(response: HttpResponse, last: Extract | undefined): Extract;
}

/** Keeps the last answer through failures and restarts, and retries with backoff. */
export function followRemote(context: StreamContext, remote: Remote): Observable<Sample> {
  const { clock, store } = context;
  const { key, interval } = remote;
  const memory = context.singleton(createMemory);
  const stored = v.safeParse(keptSchema(), memory.get(key) ?? store.read(key));
  const kept: Kept = stored.success ? stored.output : { closedUntil: 0 };
  memory.set(key, kept);
  const tick = Math.min(interval, CHECK_MS);
  let forced = context.refreshing();
  let backoff: { error: string; failures: number; at: number } | undefined;
  let written = 0;

  const isPast = (at: number, wait: number) => Math.abs(clock.now() - at) >= wait - tick / 2;
  const isClosed = () =>
    clock.now() < kept.closedUntil && kept.closedUntil - clock.now() <= LONGEST_WAIT_MS;
  const isOld = () => !kept.last || isPast(kept.last.at, interval);
  const isDue = () =>
    !isClosed() &&
    (forced ||
      (backoff
        ? isPast(
            backoff.at,
            backoffDelay(backoff.failures, Math.min(interval, FIRST_RETRY_MS), interval),
          )
        : isOld()));

  function held({ isFirst }: { isFirst: boolean }): Sample {
    const { last } = kept;
    const closed = isClosed()
      ? `${remote.host} is rate-limiting requests; waiting until ${new Date(kept.closedUntil).toTimeString().slice(0, 8)}`
      : undefined;
    const error = closed ?? backoff?.error;
    const stale = last && (error !== undefined || (isFirst && isOld()));
    return {
      values: last ? valuesOf(last) : {},
      at: last?.at,
      stale,
      error,
      loading: !error && (forced || !last),
      cause: isFirst ? 'start' : 'http',
    };
  }

  async function renew(signal: AbortSignal): Promise<void> {
    const { last } = kept;
    const response = await remote.request(last?.conditions ?? {}, signal);
    const {
      status,
      headers: { etag, 'last-modified': modified },
    } = response;
    const now = clock.now();
    const isFine = (status >= 200 && status < 300) || (status === 304 && last);
    if (!isFine) kept.closedUntil = Math.min(retryAfter(response, now), now + LONGEST_WAIT_MS);
    else if (status === 304 && last) last.at = now;
    else {
      const conditions = {
        ...(etag && { 'If-None-Match': etag }),
        ...(modified && { 'If-Modified-Since': modified }),
      };
      kept.last = { ...remote.extract(response, last), at: now, conditions };
    }
    if (isClosed() || kept.last?.text !== last?.text || Math.abs(now - written) > REWRITE_MS) {
      store.write(key, kept);
      written = now;
    }
    if (!isFine) throw new Error(`${remote.host} answered ${status}`);
  }

  const ask = abortable(async (signal) => {
    backoff = await renew(signal).then(
      () => undefined,
      (error: unknown) =>
        signal.aborted
          ? backoff
          : { error: messageOf(error), failures: (backoff?.failures ?? 0) + 1, at: clock.now() },
    );
    forced = false;
    return held({ isFirst: false });
  });
  const answers$ = clock.everyFromNow(tick).pipe(
    startWith(undefined),
    filter(isDue),
    exhaustMap(() => ask),
  );
  return concat(
    defer(() => of(held({ isFirst: true }))),
    whileVisible(context, answers$),
  );
}
