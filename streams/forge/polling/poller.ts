import {
  catchError,
  concat,
  debounceTime,
  defer,
  EMPTY,
  filter,
  finalize,
  ignoreElements,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  repeat,
  startWith,
  switchMap,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import * as v from 'valibot';
import { abortable } from '../../operators/abortable';
import { backoffDelay } from '../../operators/backoff';
import { cache, type CacheEntry } from '../../operators/cache';
import type { Sample, StreamContext } from '../../runtime/provider';
import { messageOf } from '../../system/errors';
import { createForgeAccess, type Requester } from '../client/requester';
import type { ForgeClient } from '../client/client';
import { MINUTE, type PollTiming } from './timing';
import { RateLimited } from '../client/rate-limit';
import type { Host } from '../forge';

/** Activity is judged over minutes, so not every key press needs to restart the timer. */
const ACTIVITY_GAP_MS = 10_000;
const LONGEST_RETRY_MS = 10 * MINUTE;
/** A tool empties its file before it writes it. */
const SAVE_MS = 100;
const USUAL_COST = 3;

/** Something to keep asking a forge. */
export interface Resource<T> {
  topic: string;
  /** Names the answer in the cache. The first is written; all are read. */
  keys: readonly [string, ...string[]];
  hosts: readonly Host[];
  ttl: number;
  schema: () => v.GenericSchema<unknown, T>;
  fetch: (requester: Requester, before: T | undefined) => Promise<T>;
  /** How long an answer stays good. */
  maxAge: (answer: T, timing: PollTiming) => number;
  /** A stored answer that is shown only if the forge cannot be asked again. */
  mustRevalidate?: (answer: T) => boolean;
}

export interface PollUpdate<T> extends Omit<Sample, 'values'> {
  answer?: T;
}

/** `since`: when the forge first gave this answer. */
type Stored<T> = T & { since: number; cost?: number };

/** Emits when someone signs in or out, or switches accounts. */
function newTokens(context: StreamContext, clients: readonly ForgeClient[]): Observable<unknown> {
  const changes = clients.map((client) => {
    const files = client.host.forge.signIn.files(context);
    return merge(...files.map((path) => context.watcher.file(path))).pipe(
      debounceTime(SAVE_MS, context.clock.scheduler),
      mergeMap(() => client.hasNewToken().catch(() => false)),
    );
  });
  return merge(...changes).pipe(filter(Boolean));
}

/**
 * Asks for as long as the answer is attended, as often as it deserves and the hosts allow.
 * `pushes$` gives the time of each push that may change it.
 */
export function poll<T extends object>(
  context: StreamContext,
  resource: Resource<T>,
  pushes$: Observable<number> = NEVER,
): Observable<PollUpdate<T>> {
  const { clock } = context;
  const { ttl, keys } = resource;
  const { clientFor, slotFor, requesterFor } = context.keep(createForgeAccess);
  const clients = [...new Set(resource.hosts.map(clientFor))];
  const schema = () =>
    v.intersect([resource.schema(), v.object({ since: v.number(), cost: v.optional(v.number()) })]);
  const slots = keys.map((key) => slotFor<Stored<T>>(key, schema));
  const slot = {
    get: () => slots.reduce<CacheEntry<Stored<T>> | undefined>((a, b) => a ?? b.get(), undefined),
    set: (entry: CacheEntry<Stored<T>>) => slots[0]?.set(entry),
  };
  let forced = context.refreshing();
  let pushedAt = -Infinity;
  let activeAt = -Infinity;
  let backoff: { failures: number; error: string; until: number } | undefined;
  if (forced) for (const { token } of clients) token.forget();

  const isDoubted = ({ value }: CacheEntry<T>) => resource.mustRevalidate?.(value) ?? false;
  const isOutdated = (entry: CacheEntry<T>) => forced || pushedAt > entry.at || isDoubted(entry);

  function lifeOf(entry: CacheEntry<Stored<T>>): number {
    if (isOutdated(entry)) return 0;
    const { value, at } = entry;
    const { since, cost = USUAL_COST } = value;
    const wanted = resource.maxAge(value, {
      ttl,
      cost,
      unchangedFor: at - Math.max(since, pushedAt),
      sincePush: at - pushedAt,
      sinceActivity: at - activeAt,
    });
    const affordable = clients.map((one) => one.spacing(at) * cost * Math.max(1, one.pollers));
    return Math.max(wanted, ...affordable);
  }

  function remaining(): number {
    if (backoff) return Math.min(backoff.until - clock.now(), 24 * 60 * MINUTE);
    const entry = slot.get();
    return entry && entry.at <= clock.now() ? entry.at + lifeOf(entry) - clock.now() : 0;
  }

  function held(): PollUpdate<T> {
    const entry = slot.get();
    const progress = { answer: entry?.value, at: entry?.at ?? clock.now() };
    if (backoff) return { ...progress, stale: entry !== undefined, error: backoff.error };
    if (entry && isDoubted(entry)) return { loading: true };
    const loading = !entry || isOutdated(entry);
    return { ...progress, loading, stale: !loading && remaining() <= 0 };
  }

  const request = abortable(async (signal): Promise<Stored<T>> => {
    const before = slot.get()?.value;
    const requester = requesterFor(resource.topic, signal);
    const answer = await resource.fetch(requester, before);
    const same = before && JSON.stringify({ ...before, ...answer }) === JSON.stringify(before);
    return { ...answer, since: same ? before.since : clock.now(), cost: requester.requests() };
  });

  const ask = defer(() => {
    const entry = slot.get();
    return request.pipe(cache({ slot, ttl: entry && !backoff ? lifeOf(entry) : 0, clock }));
  }).pipe(
    tap(() => (backoff = undefined)),
    catchError((error: unknown) => {
      const failures = (backoff?.failures ?? 0) + 1;
      const delay = backoffDelay(failures, ttl, Math.max(ttl, LONGEST_RETRY_MS));
      const until =
        error instanceof RateLimited
          ? Math.max(error.until, clock.now() + 1000)
          : clock.now() + delay;
      backoff = { failures, error: messageOf(error), until };
      return of(undefined);
    }),
    map((): PollUpdate<T> => {
      forced = false;
      return { ...held(), cause: 'forge' };
    }),
  );

  // A sign of maxAge may shorten the wait; and timers stand still while a laptop sleeps.
  const untilDue = defer(() =>
    remaining() <= 0
      ? EMPTY
      : context.activity$.pipe(
          filter(() => Math.abs(clock.now() - activeAt) >= ACTIVITY_GAP_MS),
          tap(() => (activeAt = clock.now())),
          startWith(undefined),
          switchMap(() => timer(Math.max(0, remaining()), clock.scheduler)),
          take(1),
          ignoreElements(),
        ),
  );

  const polling = defer(() => {
    for (const client of clients) client.pollers++;
    return concat(untilDue, ask).pipe(repeat());
  }).pipe(finalize(() => clients.forEach((client) => client.pollers--)));

  const hurried$ = merge(
    pushes$.pipe(
      filter((at) => at > pushedAt),
      tap((at) => (pushedAt = at)),
    ),
    newTokens(context, clients).pipe(tap(() => (forced = true))),
  ).pipe(tap(() => (backoff = undefined)));
  // A push that is known already comes first, so that no answer from before it is given out.
  return merge(hurried$, of(undefined)).pipe(
    switchMap(() => context.attended$),
    switchMap((attended) => concat(of(held()), attended ? polling : EMPTY)),
  );
}
