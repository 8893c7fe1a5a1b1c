import { combineLatest, map, of, switchMap, type Observable } from 'rxjs';
import { stateOf, whyUnknown, type Report } from '../../forge/checks';
import type { Revision } from '../../forge/forge';
import { pollAt } from '../../forge/polling/follow-resource';
import { pullResource, type PullResult } from '../../forge/polling/pull-resource';
import type { PollUpdate } from '../../forge/polling/resource';
import type { ForgeConfig } from '../../forge/settings';
import type { Repository } from '../../git/repository';
import { distinctJson } from '../../operators/distinct-json';
import { shared } from '../../operators/shared';
import type { Context } from '../../runtime/provider';
import { applyRequirements, needsPull, requirementsOf } from './requirements';
import { checksResource } from './resource';

/** Only a success depends on the pull request being known: it may require one more check. */
function combine(checks: PollUpdate<Report>, pull: PollUpdate<PullResult>): PollUpdate<Report> {
  const update = { ...checks, loading: checks.loading || pull.loading };
  const unread = checks.result && whyUnknown(checks.result);
  if (unread) return { ...update, result: undefined, stale: false, error: checks.error ?? unread };
  if (!checks.result || stateOf(checks.result) !== 'success' || checks.error) return update;
  if (pull.result) return { ...update, stale: checks.stale || pull.stale, error: pull.error };
  return { ...update, result: undefined, error: pull.error };
}

/** The checks of a commit, with those that its pull request requires. */
export function followReport(
  context: Context<ForgeConfig>,
  repository: Repository,
  revision: Revision,
): Observable<PollUpdate<Report>> {
  const { ttl } = context.config;
  const { commit } = revision;
  const pull$: Observable<PollUpdate<PullResult>> = needsPull(revision)
    ? pollAt(context, repository, commit, pullResource(revision, ttl)).pipe(shared())
    : of({ result: { pull: null } });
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
          result: result && applyRequirements(result, requirements),
        })),
      ),
    ),
  );
  return combineLatest([checks$, pull$], combine);
}
