import { expectList, repoPath, type Api } from '../api';
import { hasNextPage, PAGE_SIZE } from './api';
import { dig, digNumber, digText, digTime } from '../../text/json';
import { bestMatch, isOpen, NO_DETAILS, overallReview, type Pull, type Review } from '../pulls';
import type { PullFinder } from '../forge';

/** Gitea cannot list by branch, so the search is bounded. */
const MOST_PAGES = { open: 20, closed: 2 };
const OPINIONS = new Map<unknown, Review>([
  ['APPROVED', 'approved'],
  ['REQUEST_CHANGES', 'changes_requested'],
  ['REQUEST_REVIEW', 'required'],
]);

function toPull(entry: unknown): Pull {
  const isDraft = dig(entry, 'draft') === true;
  const open = isDraft ? 'draft' : 'open';
  const ended = dig(entry, 'merged') === true ? 'merged' : 'closed';
  return {
    ...NO_DETAILS,
    number: digNumber(entry, 'number'),
    title: digText(entry, 'title') ?? '',
    url: digText(entry, 'html_url') ?? '',
    state: dig(entry, 'state') === 'open' ? open : ended,
    // A draft is never `mergeable`.
    conflicts: isDraft ? null : dig(entry, 'mergeable') === false,
    head: digText(entry, 'head', 'sha') ?? '',
    ended: digTime(entry, 'closed_at'),
  };
}

function toOpinion(entry: unknown): [reviewer: string, Review] | undefined {
  const opinion = OPINIONS.get(dig(entry, 'state'));
  const isVoid =
    dig(entry, 'dismissed') === true ||
    dig(entry, 'official') === false ||
    (opinion === 'approved' && dig(entry, 'stale') === true);
  const reviewer = JSON.stringify([
    dig(entry, 'user', 'id') ?? dig(entry, 'user'),
    dig(entry, 'team', 'id'),
  ]);
  return opinion ? [reviewer, isVoid ? null : opinion] : undefined;
}

async function withReview(api: Api, base: string, pull: Pull): Promise<Pull> {
  if (!isOpen(pull)) return pull;
  const path = `${repoPath(base)}/pulls/${pull.number}/reviews?limit=${PAGE_SIZE}`;
  const opinions = await api.list(path, (body) => expectList(body).map(toOpinion), hasNextPage);
  return {
    ...pull,
    review: overallReview(new Map(opinions.filter((one) => one !== undefined)).values()),
  };
}

/** `head.ref` changes once the branch is deleted; its label does not. */
const read = (entry: unknown) => ({
  pull: toPull(entry),
  from: `${digText(entry, 'head', 'repo', 'full_name')?.toLowerCase()} ${digText(entry, 'head', 'label')}`,
});

export const pulls: PullFinder = {
  byNumber: async (api, base, number) =>
    withReview(api, base, await api.get(`${repoPath(base)}/pulls/${number}`, toPull)),

  async byBranch(api, base, { path, branch, onlyOpen }) {
    const isOurs = ({ from }: { from: string }) => from === `${path.toLowerCase()} ${branch}`;
    async function search(state: 'open' | 'closed') {
      const query = `state=${state}&sort=recentupdate&head=${encodeURIComponent(branch)}`;
      const all = await api.list(
        `${repoPath(base)}/pulls?${query}&limit=${PAGE_SIZE}`,
        (body) => expectList(body).map(read),
        (info) => info.pages < MOST_PAGES[state] && !info.page.some(isOurs) && hasNextPage(info),
      );
      return bestMatch(all.filter(isOurs).map(({ pull }) => pull));
    }
    const pull = (await search('open')) ?? (onlyOpen ? undefined : await search('closed'));
    return pull && withReview(api, base, pull);
  },
};
