import { expectList, repoPath, type Api } from '../api';
import { dig, digNumber, digText, digTime } from '../../text/json';
import { bestMatch, isOpen, NO_DETAILS, overallReview, type Pull, type Review } from '../pulls';
import type { PullFinder, PullHead } from '../forge';

const OPINIONS = new Map<string, Review>([
  ['APPROVED', 'approved'],
  ['CHANGES_REQUESTED', 'changes_requested'],
  ['DISMISSED', null],
]);
/** Anyone may approve a public pull request, to no effect. */
const OUTSIDER = /^(NONE|CONTRIBUTOR|FIRST_TIME.*|MANNEQUIN)$/;

function toPull(entry: unknown): Pull {
  const mergeable = dig(entry, 'mergeable');
  const open = dig(entry, 'draft') === true ? 'draft' : 'open';
  const ended = digText(entry, 'merged_at') ? 'merged' : 'closed';
  return {
    ...NO_DETAILS,
    number: digNumber(entry, 'number'),
    title: digText(entry, 'title') ?? '',
    url: digText(entry, 'html_url') ?? '',
    state: digText(entry, 'state') === 'open' ? open : ended,
    conflicts: typeof mergeable === 'boolean' ? !mergeable : null,
    head: digText(entry, 'head', 'sha') ?? '',
    ended: digTime(entry, 'closed_at'),
  };
}

function toOpinion(entry: unknown): [reviewer: string, Review][] {
  const opinion = OPINIONS.get(digText(entry, 'state') ?? '');
  if (opinion === undefined) return [];
  const isVoid =
    opinion === 'approved' && OUTSIDER.test(digText(entry, 'author_association') ?? '');
  return [
    [JSON.stringify(dig(entry, 'user', 'id') ?? dig(entry, 'user') ?? 0), isVoid ? null : opinion],
  ];
}

export async function listByHead(api: Api, base: string, { path, branch }: PullHead) {
  const head = encodeURIComponent(`${path.split('/')[0] ?? ''}:${branch}`);
  const address = `${repoPath(base)}/pulls?head=${head}&state=all&per_page=100`;
  return bestMatch(await api.get(address, (body) => expectList(body).map(toPull)));
}

/** Without a token there is no GraphQL, and so no review decision, merge queue or threads. */
export const githubRest: PullFinder = {
  async byNumber(api, base, number) {
    const address = `${repoPath(base)}/pulls/${number}`;
    const pull = await api.get(address, toPull);
    if (!isOpen(pull)) return pull;
    const opinions = await api.list(`${address}/reviews?per_page=100`, (body) =>
      expectList(body).flatMap(toOpinion),
    );
    return { ...pull, review: overallReview(new Map(opinions).values()) };
  },
  async byBranch(api, base, origin) {
    const pull = await listByHead(api, base, origin);
    return pull && isOpen(pull) ? githubRest.byNumber(api, base, pull.number) : pull;
  },
};
