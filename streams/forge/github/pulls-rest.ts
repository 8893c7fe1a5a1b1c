import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { expectList, fallbackOn, repoPath, type Api } from '../api';
import type { PullHead } from '../forge';
import { bestMatch, isOpen, NO_DETAILS, type Pull, type Review } from '../pulls';
import { withVerdict, type Opinion } from './verdict';

const OPINIONS = new Map<string, Review>([
  ['APPROVED', 'approved'],
  ['CHANGES_REQUESTED', 'changes_requested'],
  ['DISMISSED', null],
]);
/** Anyone may approve a public pull request, to no effect. A private member looks the same. */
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

function toOpinion(entry: unknown): [reviewer: string, Opinion][] {
  const opinion = OPINIONS.get(digText(entry, 'state') ?? '');
  if (opinion === undefined) return [];
  const isUnsure =
    opinion === 'approved' && OUTSIDER.test(digText(entry, 'author_association') ?? '');
  return [
    [
      JSON.stringify(dig(entry, 'user', 'id') ?? dig(entry, 'user') ?? 0),
      isUnsure ? 'approved-by-unknown' : opinion,
    ],
  ];
}

export async function listByHead(api: Api, base: string, { path, branch }: PullHead) {
  const head = encodeURIComponent(`${path.split('/')[0] ?? ''}:${branch}`);
  const address = `${repoPath(base)}/pulls?head=${head}&state=all&per_page=100`;
  return bestMatch(await api.get(address, (body) => expectList(body).map(toPull)));
}

export async function listByCommit(api: Api, base: string, commit: string) {
  const read = (entry: unknown) => ({
    pull: toPull(entry),
    into: digText(entry, 'base', 'repo', 'full_name'),
  });
  const listed = await api
    .get(`${repoPath(base)}/commits/${commit}/pulls?per_page=100`, (body) =>
      expectList(body).map(read),
    )
    .catch(fallbackOn([422], []));
  // A fork also lists those of its parent, whose numbers mean something else here.
  const own = listed.filter(({ into }) => into?.toLowerCase() === base.toLowerCase());
  return bestMatch(
    own.map(({ pull }) => pull).filter((pull) => isOpen(pull) && pull.head === commit),
  );
}

/** Without a token there is no GraphQL, and so no review decision, merge queue or threads. */
export async function fetchByRest(api: Api, base: string, number: number): Promise<Pull> {
  const address = `${repoPath(base)}/pulls/${number}`;
  const facts = await api.get(address, (body) => ({
    pull: toPull(body),
    baseBranch: digText(body, 'base', 'ref') ?? '',
    stackBase: digText(body, 'stack', 'base', 'ref'),
    mergeState: digText(body, 'mergeable_state')?.toUpperCase() ?? '',
    hasReviewRequests: ['requested_reviewers', 'requested_teams'].some(
      (key) => digList(body, key).length > 0,
    ),
    mergeCommit: digText(body, 'merge_commit_sha'),
  }));
  if (!isOpen(facts.pull)) return facts.pull;
  const reviews = await api.list(`${address}/reviews?per_page=100`, (body) =>
    expectList(body).flatMap(toOpinion),
  );
  return withVerdict(api, base, {
    ...facts,
    decision: null,
    opinions: [...new Map(reviews).values()],
  });
}
