import { combineLatest, map, switchMap, tap, type Observable } from 'rxjs';
import { stateOf, whyUnknown, type Report } from '../../forge/checks';
import type { Revision } from '../../forge/forge';
import { outdate, pollAt } from '../../forge/polling/follow-resource';
import { pullResource, type PullResult } from '../../forge/polling/pull-resource';
import type { PollUpdate } from '../../forge/polling/resource';
import type { ForgeConfig } from '../../forge/settings';
import type { Repository } from '../../git/repository';
import { distinctJson } from '../../operators/distinct-json';
import { shared } from '../../operators/shared';
import type { Context } from '../../runtime/provider';
import { applyRequirements, isHeld, requirementsOf } from './requirements';
import { checksResource } from './resource';

/** `standsAlone`: an earlier version cached it, and had no pull request to cache with it. */
type Checks = PollUpdate<Report> & { standsAlone?: boolean };
type Updates = [checks: Checks, pull: PollUpdate<PullResult>];

/** The forge blocked the merge before the last check passed, so it may allow it by now. */
function isVerdictOutdated([{ result }, { at = Infinity, error }]: Updates, now: number): boolean {
  const since = result?.since ?? 0;
  return result !== undefined && isHeld(result) && !error && at < since && since <= now;
}

/** Only checks that have all passed depend on the pull request: it may require one more. */
function combine([checks, pull]: Updates, now: number): PollUpdate<Report> {
  const loading = checks.loading || pull.loading || isVerdictOutdated([checks, pull], now);
  const update = { ...checks, loading };
  const unread = checks.result && whyUnknown(checks.result);
  if (unread) return { ...update, result: undefined, stale: false, error: checks.error ?? unread };
  if (!checks.result || checks.error) return update;
  if (stateOf(checks.result) !== 'success' && !isHeld(checks.result)) return update;
  if (pull.result) return { ...update, stale: checks.stale || pull.stale, error: pull.error };
  if (checks.standsAlone && pull.error) return { ...update, stale: true, error: pull.error };
  return { ...update, result: undefined, error: pull.error };
}

/** The checks of a commit, with those that its pull request requires. */
export function followReport(
  context: Context<ForgeConfig>,
  repository: Repository,
  revision: Revision,
): Observable<PollUpdate<Report>> {
  const { clock } = context;
  const { ttl } = context.config;
  const { commit } = revision;
  const readsOwnPull = revision.projects.every(({ host }) => host.forge.checksDependOnBranch);
  const ofPull = pullResource(revision, ttl);
  const pull$ = pollAt(context, repository, commit, ofPull).pipe(shared());
  const checks$ = pull$.pipe(
    map(({ result }) => ({
      requirements: requirementsOf(result, commit),
      // Opening a pull request starts new runs, and its other changes often come with a result.
      outdatedBefore: result?.pull?.head === commit ? result.since : undefined,
    })),
    distinctJson(),
    switchMap(({ requirements, outdatedBefore }) =>
      pollAt(context, repository, commit, {
        ...checksResource(revision, ttl, requirements),
        outdatedBefore,
      }).pipe(
        map(({ result, ...update }) => ({
          ...update,
          standsAlone: readsOwnPull && !result?.needsPull,
          result: result && { ...applyRequirements(result, requirements), since: result.since },
        })),
      ),
    ),
  );
  return combineLatest([checks$, pull$]).pipe(
    tap((updates) => {
      if (!updates[1].loading && isVerdictOutdated(updates, clock.now())) {
        // Later, so that the poller's answer does not overtake this update.
        queueMicrotask(() => outdate(context, ofPull.keys[0]));
      }
    }),
    map((updates) => combine(updates, clock.now())),
  );
}
