import { isOpen, ok, paged } from './paging.mjs';

const saying = ({ reviews }, wanted) => reviews.filter(({ state }) => state === wanted);

function mergeStatus(pull) {
  if (pull.conflicts === null) return 'checking';
  if (pull.state === 'draft') return 'draft_status';
  return pull.conflicts ? 'conflict' : 'mergeable';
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
  detailed_merge_status: mergeStatus(pull),
  has_conflicts: pull.conflicts ?? true,
  user_notes_count: pull.threads.length,
  reviewers: pull.reviews.map(({ by }) => ({ id: by })),
});

function mergeRequest({ forge, url, project, signedIn }, pull, leaf) {
  if (leaf === '/approvals') {
    const approved_by = saying(pull, 'APPROVED').map(({ by }) => ({ user: { id: by } }));
    const approvals_left = Math.max(0, pull.needsApprovals - approved_by.length);
    return ok({ approved: approvals_left === 0, approved_by, approvals_left });
  }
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
    });
  }
  if (rest === '/pipelines') return paged(url, commits[query('sha')]?.pipelines ?? []);
  if (leaf === '/jobs') {
    const jobs = Object.values(commits).flatMap(({ statuses = [] }) => statuses);
    return paged(
      url,
      jobs.filter(({ pipeline_id }) => pipeline_id === Number(id)),
    );
  }
  if (rest === '/merge_requests') {
    return requests(({ branch }) => branch === query('source_branch'));
  }
  if (rest.startsWith('/merge_requests/')) {
    const pull = pulls.find(({ number }) => number === Number(id));
    return pull ? mergeRequest(request, pull, leaf) : [404];
  }
  if (leaf === '/statuses' && !signedIn) return [401];
  if (!commits[id]) return [404];
  if (leaf === '/merge_requests') return requests(({ sha }) => sha === id);
  return leaf === ''
    ? ok({ id, parent_ids: commits[id].parents ?? [] })
    : paged(url, commits[id].statuses ?? []);
}
