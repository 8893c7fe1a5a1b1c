import * as v from 'valibot';
import type { Resource } from '../../forge/polling/resource';
import { projectKey, type Revision } from '../../forge/forge';
import { SEVERITY, stateOf } from '../../forge/checks';
import { fetchReport, type StoredReport } from './fetch-report';
import { checksMaxAge } from './schedule';

const schema = () =>
  v.object({
    report: v.object({
      checks: v.array(
        v.object({
          name: v.string(),
          state: v.picklist(SEVERITY),
          url: v.string(),
          blocked: v.optional(v.boolean()),
        }),
      ),
      pushed: v.boolean(),
      url: v.string(),
      notes: v.optional(v.array(v.string())),
    }),
    sources: v.optional(v.array(v.string())),
  });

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
    schema,
    fetch: (requester, before) => fetchReport(requester, revision, before),
    maxAge: ({ report }, timing) => checksMaxAge(report, timing),
    mustRevalidate: ({ report, sources }) => !sources && stateOf(report) === 'success',
  };
}
