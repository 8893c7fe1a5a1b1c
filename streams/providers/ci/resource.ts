import * as v from 'valibot';
import { AFTER_PUSH, between, isIdle, MINUTE, type PollTiming } from '../../forge/polling/timing';
import type { Resource } from '../../forge/polling/resource';
import { projectKey, type Revision } from '../../forge/forge';
import { blockers, reportSchema, stateOf, type Report } from '../../forge/checks';
import { fetchReport, type StoredReport } from './fetch-report';

const HOUR = 60 * MINUTE;
/** Limits an idle day to about 120 requests, however many a poll takes. */
const IDLE_MS_PER_REQUEST = 12 * MINUTE;

/** The longer a result has been unchanged, the less often it is polled. */
function maxAge({ report }: StoredReport, timing: PollTiming): number {
  const { ttl, unchangedFor, sincePush, cost } = timing;
  const state = blockers(report).length > 0 ? 'failure' : stateOf(report);
  if (sincePush < AFTER_PUSH.lasts) {
    // The runs of this push may not exist yet, while those of an earlier one have their result.
    const settled = state === 'success' || state === 'failure';
    return Math.min(ttl, Math.max(AFTER_PUSH.every, settled ? sincePush : 0));
  }
  const longest = Math.max(HOUR, IDLE_MS_PER_REQUEST * cost);
  if (state === 'success') return between(4 * ttl, 2 * unchangedFor, longest);
  if (isIdle(timing, HOUR)) return between(ttl, unchangedFor / 2, longest);
  if (state === 'pending') return ttl;
  if (state === 'failure') return between(2 * ttl, unchangedFor / 2, 5 * MINUTE);
  return between(ttl, unchangedFor, 30 * MINUTE);
}

/** Shared by all worktrees and branches on one commit, unless the forge's checks depend on the branch. */
export function checksResource(revision: Revision, ttl: number): Resource<StoredReport> {
  const { projects, commit, heads, pull } = revision;
  const hosts = projects.map(({ host }) => host);
  const key = `ci ${projects.map(projectKey).sort().join(' ')} ${commit}`;
  const branches = [...heads.map(({ branch }) => branch), pull?.number].join(' ');
  return {
    topic: 'ci',
    keys: hosts.some(({ forge }) => forge.checksDependOnBranch)
      ? [`${key} ${branches}`, key]
      : [key],
    hosts,
    ttl,
    schema: () => v.object({ report: reportSchema(), sources: v.optional(v.array(v.string())) }),
    fetch: (requester, before) => fetchReport(requester, revision, before),
    maxAge,
    mustRevalidate: ({ report, sources }) => !sources && stateOf(report) === 'success',
  };
}
