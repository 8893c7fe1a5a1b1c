import { isOpen, ok, paged } from './paging.mjs';

const listed = (pull) => ({
  number: pull.number,
  title: pull.title,
  html_url: pull.url,
  state: isOpen(pull) ? 'open' : 'closed',
  merged: pull.state === 'merged',
  draft: pull.state === 'draft',
  closed_at: pull.closedAt,
  mergeable: pull.conflicts === false && pull.state !== 'draft',
  head: {
    label: pull.branch,
    ref: isOpen(pull) ? pull.branch : `refs/pull/${pull.number}/head`,
    sha: pull.sha,
    repo: pull.from ? { full_name: pull.from } : null,
  },
});

export function gitea({ url, project, rest }) {
  const { commits, pulls, path, parent } = project;
  const [, id, leaf] = /^\/(?:commits|pulls)\/(\w+)(.*)/.exec(rest) ?? [];
  if (rest === '') {
    return ok({
      full_name: path,
      default_branch: 'main',
      parent: parent ? { full_name: parent } : null,
    });
  }
  if (leaf === '/status' && commits[id]) {
    return paged(url, commits[id].statuses ?? [], (statuses) => ({ state: 'pending', statuses }));
  }
  if (rest === '/pulls') {
    const state = url.searchParams.get('state') ?? 'open';
    return paged(url, [
      null,
      ...pulls.map(listed).filter((one) => state === 'all' || one.state === state),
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
  return leaf === '' ? ok(listed(pull)) : paged(url, reviews);
}
