import * as v from 'valibot';
import { AFTER_PUSH, between, isIdle, MINUTE, type PollTiming } from '../../forge/polling/timing';
import type { Resource } from '../../forge/polling/resource';
import { projectKey, type Revision } from '../../forge/forge';
import { blockers, reportSchema, stateOf, type Report } from '../../forge/checks';
import { fetchReport, type StoredReport } from './fetch-report';
import { applyRequirements, type Requirements } from './requirements';

const HOUR = 60 * MINUTE;
/** Limits an idle day to about 70 requests, however many a poll takes. */
const IDLE_MS_PER_REQUEST = 20 * MINUTE;

/** The longer a result has been unchanged, the less often it is polled. */
function maxAge(report: Report, timing: PollTiming): number {
  const { ttl, unchangedFor, sincePush, cost } = timing;
  const state = blockers(report).length > 0 ? 'failure' : stateOf(report);
  if (sincePush < AFTER_PUSH.lasts) {
    // The runs of this push may not exist yet, while those of an earlier one have their result.
    const settled = state === 'success' || state === 'failure';
    return Math.min(ttl, Math.max(AFTER_PUSH.every, settled ? sincePush : 0));
  }
  const longest = Math.max(HOUR, IDLE_MS_PER_REQUEST * cost);
  if (state === 'success') return between(4 * ttl, 2 * unchangedFor, longest);
  // An expected check may never come, as when a path filter skips its workflow.
  if (
    state === 'pending' &&
    report.checks.every((check) => check.expected || check.state !== 'pending')
  ) {
    return between(ttl, unchangedFor, isIdle(timing) ? longest : 5 * MINUTE);
  }
  if (isIdle(timing, HOUR)) return between(ttl, unchangedFor / 2, longest);
  if (state === 'pending') return ttl;
  if (state === 'failure') return between(2 * ttl, unchangedFor / 2, 5 * MINUTE);
  return between(ttl, unchangedFor, 30 * MINUTE);
}

/** Shared by all worktrees and branches on one commit, unless the forge's checks depend on the branch. */
export function checksResource(
  revision: Revision,
  ttl: number,
  requirements: Requirements,
): Resource<StoredReport> {
  const { projects, commit, heads, pull } = revision;
  const hosts = projects.map(({ host }) => host);
  const key = `ci ${projects.map(projectKey).sort().join(' ')} ${commit}`;
  const branches = [...heads.map(({ branch }) => branch), pull?.number].join(' ');
  return {
    topic: 'ci',
    keys: hosts.some(({ forge }) => forge.checksDependOnBranch)
      ? [`${key} ${branches}`, key]
      : [key],
    variant: requirements,
    hosts,
    ttl,
    schema: () =>
      v.object({
        report: reportSchema(),
        sources: v.optional(v.array(v.string())),
        contexts: v.optional(v.record(v.string(), v.array(v.string()))),
        needsPull: v.optional(v.boolean()),
      }),
    fetch: (requester, before) => fetchReport(requester, revision, before),
    maxAge: (stored, timing) => maxAge(applyRequirements(stored, requirements), timing),
    mustRevalidate: ({ report, sources }) => !sources && stateOf(report) === 'success',
  };
}
