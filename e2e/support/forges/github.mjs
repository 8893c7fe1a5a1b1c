import {
  branch,
  pendingDeployment,
  repository,
  restPull,
  review,
  rulesets,
} from './github-fixtures.mjs';
import { mergeState } from './merge-rules.mjs';
import { ok, paged } from './paging.mjs';

const ownerOf = (path) => path?.split('/')[0];

export function github({ url, project, rest }) {
  const { commits, pulls, rules } = project;
  const listed = (pull) => ({
    ...restPull(pull),
    base: { ref: 'main', repo: { full_name: project.path } },
    merge_commit_sha: pull.mergeCommit ?? null,
  });
  const query = (name) => url.searchParams.get(name);
  const [, id, leaf] = /^\/(?:commits|actions\/runs|pulls)\/(\w+)(.*)/.exec(rest) ?? [];
  const commit = commits[id ?? query('head_sha')];
  const everyRun = Object.values(commits).flatMap(({ runs = [] }) => runs);
  if (rest === '') return ok({ ...repository(project.path, project.parent), id: project.id });
  if (rest === '/branches/main') return ok(branch(rules));
  if (rest === '/rules/branches/main') return paged(url, rules?.ruleset ? rulesets(rules) : []);
  if (leaf === '/pulls') {
    return commit ? paged(url, pulls.filter(({ sha }) => sha === id).map(listed)) : [422];
  }
  if (rest === '/actions/runs') {
    return paged(url, commit?.workflows ?? [], (workflow_runs) => ({ workflow_runs }));
  }
  if (leaf === '/jobs') {
    const own = everyRun.filter(({ check_suite }) => check_suite.id === Number(id));
    return paged(url, own, (jobs) => ({ jobs }));
  }
  if (leaf === '/pending_deployments') return ok([pendingDeployment(project.reviewers ?? 0)]);
  if (leaf === '/check-runs') {
    return commit ? paged(url, commit.runs ?? [], (check_runs) => ({ check_runs })) : [422];
  }
  if (leaf === '/status' && commit) {
    return paged(url, commit.statuses ?? [], (statuses) => ({ state: 'pending', statuses }));
  }
  if (rest === '/pulls') {
    const isAsked = (pull) => `${ownerOf(pull.from)}:${pull.branch}` === query('head');
    return paged(url, pulls.filter(isAsked).map(listed));
  }
  const pull = rest.startsWith('/pulls/') && pulls.find(({ number }) => number === Number(id));
  if (!pull) return [404];
  if (leaf === '') {
    return ok({
      ...listed(pull),
      mergeable_state: mergeState(project, pull).toLowerCase(),
      mergeable: pull.conflicts === null ? null : !pull.conflicts,
    });
  }
  const reviews = pull.reviews.map(({ by, state, outsider }) =>
    review(by, state, outsider ? 'NONE' : 'MEMBER'),
  );
  return paged(url, reviews);
}
