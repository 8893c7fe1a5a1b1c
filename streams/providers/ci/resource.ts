import * as v from 'valibot';
import type { Question } from '../../forge/polling/poller';
import type { Position } from '../../forge/polling/follow-resource';
import { projectKey } from '../../forge/remotes';
import { SEVERITY, stateOf } from '../../forge/checks';
import { fetchReport, type Found } from './fetch-report';
import { timeToLive } from './schedule';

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

/** The same for every worktree and branch on one commit, but on GitLab a branch has pipelines. */
export function checksQuestion(position: Position, ttl: number): Question<Found> {
  const { projects, commit, heads, pull } = position;
  const hosts = projects.map(({ host }) => host);
  const key = `ci ${projects.map(projectKey).sort().join(' ')} ${commit}`;
  const branches = [...heads.map(({ branch }) => branch), pull?.number].join(' ');
  return {
    topic: 'ci',
    keys: hosts.some(({ kind }) => kind === 'gitlab') ? [`${key} ${branches}`, key] : [key],
    hosts,
    ttl,
    schema,
    ask: (asker, before) => fetchReport(asker, position, before),
    life: ({ report }, situation) => timeToLive(report, situation),
    doubts: ({ report, sources }) => !sources && stateOf(report) === 'success',
  };
}
