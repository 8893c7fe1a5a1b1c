import {
  branch,
  pendingDeployment,
  repository,
  restPull,
  review,
  rulesets,
  stack,
} from './github-fixtures.mjs';
import { mergeState } from './merge-rules.mjs';
import { ok, paged } from './paging.mjs';

const ownerOf = (path) => path?.split('/')[0];

export function github({ url, project, rest }) {
  const { commits, pulls, rules } = project;
  const listed = (pull) => ({
    ...restPull(pull),
    stack: pull.stackedOn && stack('main'),
    requested_reviewers: (pull.requested ?? []).map((id) => ({ id })),
    base: { ref: pull.stackedOn ?? 'main', repo: { full_name: project.path } },
    merge_commit_sha: pull.mergeCommit ?? null,
  });
  const query = (name) => url.searchParams.get(name);
  const [, id, leaf] = /^\/(?:commits|actions\/runs|pulls)\/(\w+)(.*)/.exec(rest) ?? [];
  const commit = commits[id ?? query('head_sha')];
  const counted = (field, all = [], more = {}) =>
    paged(url, all, (page) => ({ ...more, total_count: all.length, [field]: page }));
  const atCommit = (all = []) => all.map((one) => ({ head_sha: id ?? query('head_sha'), ...one }));
  const everyRun = Object.values(commits).flatMap(({ runs = [] }) => runs);
  if (rest === '') return ok({ ...repository(project.path, project.parent), id: project.id });
  if (rest === '/branches/main') return ok(branch(rules));
  if (rest === '/rules/branches/main') {
    const other = rules?.other ? [{ type: rules.other }] : [];
    return paged(url, [...(rules?.ruleset ? rulesets(rules) : []), ...other]);
  }
  if (rest.startsWith('/branches/')) return ok(branch());
  if (rest.startsWith('/rules/branches/')) return paged(url, []);
  if (leaf === '/pulls') {
    return commit ? paged(url, pulls.filter(({ sha }) => sha === id).map(listed)) : [422];
  }
  if (rest === '/actions/runs') {
    return counted('workflow_runs', atCommit(commit?.workflows));
  }
  if (leaf === '/jobs') {
    const own = everyRun.filter(({ check_suite }) => check_suite.id === Number(id));
    return counted('jobs', own);
  }
  if (leaf === '/pending_deployments') return ok([pendingDeployment(project.reviewers ?? 0)]);
  if (leaf === '/check-runs') {
    return commit ? counted('check_runs', atCommit(commit.runs)) : [422];
  }
  if (leaf === '/status' && commit) {
    return counted('statuses', commit.statuses, { state: 'pending', sha: id });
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
  const reviews = pull.reviews.map(({ by, state, outsider, association }) =>
    review(by, state, association ?? (outsider ? 'NONE' : 'MEMBER')),
  );
  return paged(url, reviews);
}
