import { unmetRules } from './merge-rules.mjs';
import { isOpen, ok, paged } from './paging.mjs';

const saying = ({ reviews }, wanted) => reviews.filter(({ state }) => state === wanted);

/** GitLab names the pipeline only when nothing else is in the way. */
const OBSTACLES = {
  review: 'not_approved',
  threads: 'discussions_not_resolved',
  behind: 'need_rebase',
  checks: 'ci_must_pass',
};

function mergeStatus(project, pull) {
  if (pull.conflicts === null) return 'checking';
  if (pull.state === 'draft') return 'draft_status';
  if (pull.conflicts) return 'conflict';
  const unmet = unmetRules(project, pull);
  if (unmet.other) return project.rules.other;
  return Object.entries(OBSTACLES).find(([rule]) => unmet[rule])?.[1] ?? 'mergeable';
}

const listed = (forge, project) => (pull) => ({
  iid: pull.number,
  title: pull.title,
  web_url: pull.url,
  state: isOpen(pull) ? 'opened' : pull.state,
  draft: pull.state === 'draft',
  sha: pull.sha,
  source_branch: pull.branch,
  source_project_id: forge.projects.get(pull.from)?.id ?? 999,
  target_project_id: project.id,
  merged_at: pull.state === 'merged' ? pull.closedAt : null,
  closed_at: pull.state === 'closed' ? pull.closedAt : null,
  detailed_merge_status: pull.mergeStatus ?? mergeStatus(project, pull),
  has_conflicts: pull.conflicts ?? true,
  user_notes_count: pull.threads.length,
  reviewers: pull.reviews.map(({ by }) => ({ id: by })),
});

function mergeRequest({ forge, url, project, signedIn }, pull, leaf) {
  if (leaf === '/approvals') {
    const approved_by = saying(pull, 'APPROVED').map(({ by }) => ({
      user: { id: by, username: `user${by}` },
    }));
    const approvals_left = Math.max(0, (project.rules?.approvals ?? 0) - approved_by.length);
    return ok({ approved: approvals_left === 0, approved_by, approvals_left });
  }
  if (leaf === '/status_checks') return pull.statusChecks ? paged(url, pull.statusChecks) : [401];
  if (leaf === '/versions') return pull.versions ? paged(url, pull.versions) : [403];
  if (leaf === '/reviewers') {
    const states = { APPROVED: 'approved', CHANGES_REQUESTED: 'requested_changes' };
    return paged(
      url,
      pull.reviews.map(({ state }) => ({ state: states[state] ?? 'reviewed' })),
    );
  }
  if (leaf === '/discussions') {
    const threads = pull.threads.map((resolved) => ({ notes: [{ resolvable: true, resolved }] }));
    return signedIn ? paged(url, [{ notes: [{ resolvable: false }] }, ...threads]) : [401];
  }
  const train = { ref: `refs/merge-requests/${pull.number}/train`, status: 'running' };
  const head_pipeline = pull.pipeline ?? (pull.state === 'queued' ? train : null);
  return ok({ ...listed(forge, project)(pull), head_pipeline });
}

/** A job has the id of its status. Only the job has a link. */
const jobsOf = ({ statuses = [], childJobs = [] }) =>
  [...statuses, ...childJobs].map((job, i) => ({
    id: i + 1,
    web_url: `https://forge.example/-/jobs/${i + 1}`,
    ...job,
  }));

const bridgesOf = (sha, { bridges = [] }) =>
  bridges.map(({ child, ...bridge }) => ({
    status: 'success',
    ...bridge,
    downstream_pipeline: { sha, source: 'parent_pipeline', ...child },
  }));

export function gitlab(request) {
  const { forge, url, project, rest, signedIn } = request;
  const { commits, pulls } = project;
  const query = (name) => url.searchParams.get(name);
  const [, id, leaf] =
    /^\/(?:repository\/commits|pipelines|merge_requests)\/(\w+)(.*)/.exec(rest) ?? [];
  const requests = (test) => paged(url, pulls.filter(test).map(listed(forge, project)));
  if (rest === '') {
    const forked_from_project = project.parent && { path_with_namespace: project.parent };
    return ok({
      id: project.id,
      path_with_namespace: project.path,
      default_branch: 'main',
      forked_from_project,
      builds_access_level: project.ciDisabled ? 'disabled' : 'enabled',
      merge_requests_access_level: project.pullsDisabled ? 'disabled' : 'enabled',
      only_allow_merge_if_pipeline_succeeds: project.rules?.checks !== undefined,
      only_allow_merge_if_all_status_checks_passed: pulls.some((pull) => pull.statusChecks),
    });
  }
  if (rest.startsWith('/pipelines') && project.ciDisabled) return [403];
  if (rest.includes('/merge_requests') && project.pullsDisabled) return [403];
  if (rest === '/pipelines') {
    const sha = query('sha');
    return paged(url, commits[sha]?.pipelines?.map((one) => ({ sha, ...one })) ?? []);
  }
  if (leaf === '/jobs' || leaf === (project.lacksBridges ? '/trigger_jobs' : '/bridges')) {
    const all = Object.entries(commits).flatMap(([sha, commit]) =>
      leaf === '/jobs' ? jobsOf(commit) : bridgesOf(sha, commit),
    );
    return paged(
      url,
      all.filter(({ pipeline_id }) => pipeline_id === Number(id)),
    );
  }
  if (rest === '/merge_requests') {
    return requests(({ branch }) => branch === query('source_branch'));
  }
  if (rest.startsWith('/merge_requests/')) {
    const pull = pulls.find(({ number }) => number === Number(id));
    return pull ? mergeRequest(request, pull, leaf) : [404];
  }
  if (rest.startsWith('/pipelines/')) return [404];
  if (leaf === '/statuses' && !signedIn) return [401];
  if (!commits[id]) return [404];
  if (leaf === '/merge_requests') return requests(({ sha }) => sha === id);
  return leaf === ''
    ? ok({ id, parent_ids: commits[id].parents ?? [] })
    : paged(url, commits[id].statuses ?? []);
}
