import { backoffDelay } from '../../operators/backoff';
import type { CacheEntry } from '../../operators/cache';
import { messageOf } from '../../system/errors';
import { RateLimited } from '../client/rate-limit';
import type { PollUpdate, Resource } from './resource';
import { MINUTE } from './timing';

const LONGEST_RETRY_MS = 10 * MINUTE;
/** For a cached result that does not record its cost. */
const USUAL_COST = 3;

/** `since`: when the forge first gave this result. `cost`: the number of requests that it took. */
export type Cached<T> = T & { since: number; cost?: number };

export interface PollState<T> {
  entry?: CacheEntry<Cached<T>>;
  lastEvent?: PollEvent<T>['type'];
  visible: boolean;
  /** After a refresh, a change of token or news from elsewhere, the cached result is not enough. */
  forced: boolean;
  pushedAt: number;
  activeAt: number;
  backoff?: { failures: number; error: string; from: number; until: number };
}

export type PollEvent<T> =
  | { type: 'visible'; visible: boolean; cached: PollState<T>['entry'] }
  | { type: 'push'; at: number }
  | { type: 'token' | 'outdated' | 'activity' | 'timer' }
  | { type: 'fetched'; result: T; cost: number }
  | { type: 'failed'; error: unknown };

export interface PollPolicy<T> extends Pick<Resource<T>, 'ttl' | 'maxAge' | 'mustRevalidate'> {
  /** The time to leave for each request, so that the rate limits last. */
  spacing: (at: number) => number;
}

export const INITIAL = { visible: false, pushedAt: -Infinity, activeAt: -Infinity };

export function step<T>(
  { ttl }: PollPolicy<T>,
  previous: PollState<T>,
  event: PollEvent<T>,
  now: number,
): PollState<T> {
  const state = { ...previous, lastEvent: event.type };
  switch (event.type) {
    case 'visible':
      return { ...state, visible: event.visible, entry: event.cached };
    case 'push':
      return { ...state, pushedAt: event.at, backoff: undefined };
    case 'token':
      return { ...state, forced: true, backoff: undefined };
    case 'outdated':
      return { ...state, forced: true };
    case 'activity':
      return { ...state, activeAt: now };
    case 'timer':
      return state;
    case 'fetched': {
      const { result, cost } = event;
      const old = state.entry?.value;
      const isSame = old && JSON.stringify({ ...old, ...result }) === JSON.stringify(old);
      const value = { ...result, since: isSame ? old.since : now, cost };
      // If the clock was set back, a push in the future would outdate every result.
      const pushedAt = Math.min(state.pushedAt, now);
      return { ...state, entry: { value, at: now }, pushedAt, forced: false, backoff: undefined };
    }
    case 'failed': {
      const { error } = event;
      const failures = (state.backoff?.failures ?? 0) + 1;
      const until =
        error instanceof RateLimited
          ? Math.max(error.until, now + 1000)
          : now + backoffDelay(failures, ttl, Math.max(ttl, LONGEST_RETRY_MS));
      const backoff = { failures, error: messageOf(error), from: now, until };
      return { ...state, forced: false, backoff };
    }
  }
}

function isOutdated<T>(policy: PollPolicy<T>, { entry, forced, pushedAt }: PollState<T>): boolean {
  return !entry || forced || pushedAt > entry.at || (policy.mustRevalidate?.(entry.value) ?? false);
}

/** The time until the next fetch; 0 or less if it is due, or if the clock was set back. */
export function timeUntilDue<T>(policy: PollPolicy<T>, state: PollState<T>, now: number): number {
  const { entry, backoff, pushedAt, activeAt } = state;
  if (backoff) return now < backoff.from ? 0 : backoff.until - now;
  if (!entry || now < entry.at || isOutdated(policy, state)) return 0;
  const { value, at } = entry;
  const { since, cost = USUAL_COST } = value;
  const wanted = policy.maxAge(value, {
    ttl: policy.ttl,
    cost,
    unchangedFor: at - Math.max(since, pushedAt),
    sincePush: at - pushedAt,
    sinceActivity: at - activeAt,
  });
  return at + Math.max(wanted, cost * policy.spacing(at)) - now;
}

export function updateOf<T>(
  policy: PollPolicy<T>,
  state: PollState<T>,
  now: number,
): PollUpdate<T> {
  const { entry, backoff, lastEvent } = state;
  const cause = lastEvent === 'fetched' || lastEvent === 'failed' ? 'forge' : undefined;
  const known = { result: entry?.value, at: entry?.at ?? now, cause };
  if (backoff) return { ...known, stale: entry !== undefined, error: backoff.error };
  if (entry && policy.mustRevalidate?.(entry.value)) return { loading: true };
  const loading = isOutdated(policy, state);
  return { ...known, loading, stale: !loading && timeUntilDue(policy, state, now) <= 0 };
}
