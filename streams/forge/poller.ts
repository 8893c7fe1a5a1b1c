import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  finalize,
  ignoreElements,
  map,
  merge,
  of,
  repeat,
  startWith,
  switchMap,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { messageOf } from '../system/errors';
import { abortable } from '../operators/abortable';
import { backoffDelay } from '../operators/backoff';
import { cache, type CacheEntry } from '../operators/cache';
import type { Sample, StreamContext } from '../provider';
import { stateOf, type Report } from '../providers/ci/checks';
import { createClients } from './client';
import { fetchReport } from '../providers/ci/fetch-report';
import { RateLimited } from './rate-limit';
import { projectKey, type Project } from './remotes';
import { createResults, type Result } from './results';
import { timeToLive } from '../providers/ci/schedule';

const LONGEST_RETRY_MS = 10 * 60_000;
const REQUESTS_PER_POLL = 2;

export interface Target {
  projects: readonly Project[];
  commit: string;
  ttl: number;
}

export interface Progress extends Omit<Sample, 'values'> {
  report?: Report;
}

/** The same for every worktree and branch on one commit. */
export function targetKey({ projects, commit }: Target): string {
  return `ci ${projects.map(projectKey).sort().join(' ')} ${commit}`;
}

/** Asks about one commit for as long as it is attended, as often as its state deserves. */
export function pollCommit(
  context: StreamContext,
  target: Target,
  pushes$: Observable<unknown>,
): Observable<Progress> {
  const { clock } = context;
  const { projects, commit, ttl } = target;
  const clientFor = context.keep(createClients);
  const clients = projects.map(({ host }) => clientFor(host));
  const slot = context.keep(createResults)(targetKey(target));
  let forced = context.refreshing();
  let pushedAt = -Infinity;
  let setback: { failures: number; error: string; until: number } | undefined;
  if (forced) for (const client of clients) client.forgetToken();

  function lifeOf({ value, at }: CacheEntry<Result>): number {
    if (forced || pushedAt > at) return 0;
    const state = stateOf(value.report);
    const wanted = timeToLive({
      state,
      ttl,
      unchangedFor: at - value.since,
      sincePush: at - pushedAt,
    });
    const affordable = clients.map(
      ({ limit, pollers }) => limit.spacing(at) * REQUESTS_PER_POLL * Math.max(1, pollers),
    );
    return Math.max(wanted, ...affordable);
  }

  function remaining(): number {
    if (setback) return Math.min(setback.until - clock.now(), 24 * 60 * 60_000);
    const entry = slot.get();
    return entry && entry.at <= clock.now() ? entry.at + lifeOf(entry) - clock.now() : 0;
  }

  function held(): Progress {
    const entry = slot.get();
    const progress = { report: entry?.value.report, at: entry?.at ?? clock.now() };
    if (setback) return { ...progress, stale: entry !== undefined, error: setback.error };
    const loading = forced || !entry || pushedAt > entry.at;
    return { ...progress, loading, stale: !loading && remaining() <= 0 };
  }

  const request = abortable(async (signal): Promise<Result> => {
    const before = slot.get()?.value;
    const found = await fetchReport(clientFor, projects, commit, { from: before?.from, signal });
    const same = JSON.stringify(before?.report) === JSON.stringify(found.report);
    return { ...found, since: before && same ? before.since : clock.now() };
  });

  const ask = defer(() => {
    const entry = slot.get();
    return request.pipe(cache({ slot, ttl: entry && !setback ? lifeOf(entry) : 0, clock }));
  }).pipe(
    tap(() => (setback = undefined)),
    catchError((error: unknown) => {
      const failures = (setback?.failures ?? 0) + 1;
      const delay = backoffDelay(failures, ttl, Math.max(ttl, LONGEST_RETRY_MS));
      const until =
        error instanceof RateLimited
          ? Math.max(error.until, clock.now() + 1000)
          : clock.now() + delay;
      setback = { failures, error: messageOf(error), until };
      return of(undefined);
    }),
    map((): Progress => {
      forced = false;
      return { ...held(), cause: 'forge' };
    }),
  );

  // Timers stand still while a laptop sleeps, so a sign of life also checks what is due.
  const untilDue = defer(() => {
    if (remaining() <= 0) return EMPTY;
    const woken = context.activity$.pipe(filter(() => remaining() <= 0));
    return merge(timer(remaining(), clock.scheduler), woken).pipe(take(1), ignoreElements());
  });

  const polling = defer(() => {
    for (const client of clients) client.pollers++;
    return concat(untilDue, ask).pipe(repeat());
  }).pipe(finalize(() => clients.forEach((client) => client.pollers--)));

  const pushed$ = pushes$.pipe(
    filter(() => {
      // A fetch looks like a push, and changes nothing for a commit that has its result.
      const report = slot.get()?.value.report;
      return !report || !['success', 'failure'].includes(stateOf(report));
    }),
    tap(() => {
      pushedAt = clock.now();
      setback = undefined;
    }),
  );
  return pushed$.pipe(
    startWith(undefined),
    switchMap(() => context.attended$),
    switchMap((attended) => concat(of(held()), attended ? polling : EMPTY)),
  );
}
