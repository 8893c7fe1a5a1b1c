import { isOpen, ok, paged } from './paging.mjs';

const BASE = 'b'.repeat(40);

const listed = (forge) => (pull) => ({
  number: pull.number,
  title: pull.title,
  html_url: pull.url,
  state: isOpen(pull) ? 'open' : 'closed',
  merged: pull.state === 'merged',
  draft: pull.state === 'draft',
  closed_at: pull.closedAt,
  mergeable: pull.conflicts === false && pull.state !== 'draft',
  merge_base: pull.behind || pull.conflicts ? 'a'.repeat(40) : BASE,
  base: { ref: 'main', sha: BASE },
  head: {
    label: pull.branch,
    ref: isOpen(pull) ? pull.branch : `refs/pull/${pull.number}/head`,
    sha: pull.sha,
    repo_id: forge.projects.get(pull.from)?.id ?? -1,
    repo: pull.from ? { full_name: pull.from } : null,
  },
});

/** As in Gitea 1.25, where a warning passes. It covers one page only. */
function combined(statuses) {
  const has = (pattern) => statuses.some(({ status }) => pattern.test(status));
  if (statuses.length === 0) return { state: '', statuses: null };
  const state = has(/failure|error/) ? 'failure' : has(/pending/) ? 'pending' : 'success';
  return { state, statuses };
}

/** As it answers someone who is not an administrator of the repository. */
export function gitea({ forge, url, project, rest }) {
  const { commits, pulls, path, parent, rules } = project;
  const [, id, leaf] = /^\/(?:commits|pulls|issues)\/(\w+)(.*)/.exec(rest) ?? [];
  if (rest === '') {
    return ok({
      id: project.id,
      full_name: path,
      default_branch: 'main',
      archived: false,
      parent: parent ? { full_name: parent } : null,
    });
  }
  if (rest === '/branches/main') {
    return ok({
      protected: rules !== undefined,
      enable_status_check: rules?.checks !== undefined,
      status_check_contexts: rules?.checks ?? [],
      required_approvals: rules?.approvals ?? 0,
      effective_branch_protection_name: '',
    });
  }
  if (rest === '/actions/runs') return [403];
  if (rest === '/actions/tasks') return ok({ workflow_runs: [], total_count: 0 });
  if (leaf === '/status' && commits[id]) return paged(url, commits[id].statuses ?? [], combined);
  if (leaf === '/dependencies') {
    return paged(url, pulls.find(({ number }) => number === Number(id)).dependencies ?? []);
  }
  if (rest === '/pulls') {
    const state = url.searchParams.get('state') ?? 'open';
    return paged(url, [
      null,
      ...pulls.map(listed(forge)).filter((one) => state === 'all' || one.state === state),
    ]);
  }
  const pull = rest.startsWith('/pulls/') && pulls.find(({ number }) => number === Number(id));
  if (!pull) return [404];
  const words = { CHANGES_REQUESTED: 'REQUEST_CHANGES', COMMENTED: 'COMMENT' };
  const reviews = pull.reviews.map(({ by, state, outsider, ...flags }) => ({
    user: { id: by },
    state: words[state] ?? state,
    official: !outsider,
    ...flags,
  }));
  return leaf === '' ? ok(listed(forge)(pull)) : paged(url, reviews);
}
