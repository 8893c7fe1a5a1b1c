import type { Api } from '../api';
import { graphqlError, QUERIES, QUEUE_FIELD } from './graphql';
import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { bestMatch, isOpen, overallReview, type Pull, type Review } from '../pulls';
import type { PullFinder } from '../forge';
import { githubRest, listByHead } from './pulls-rest';

const MOST_THREAD_PAGES = 20;
const REVIEWS = new Map<unknown, Review>([
  ['APPROVED', 'approved'],
  ['CHANGES_REQUESTED', 'changes_requested'],
  ['REVIEW_REQUIRED', 'required'],
]);
const CONFLICTS = new Map<unknown, boolean>([
  ['CONFLICTING', true],
  ['MERGEABLE', false],
]);

async function ask(api: Api, base: string, query: string, more: object, field: string) {
  const [owner, name] = base.split('/');
  const variables = { owner, name, ...more };
  let { data, errors } = await api.graphql(query, variables);
  if (JSON.stringify(errors).includes(QUEUE_FIELD)) {
    ({ data, errors } = await api.graphql(query.replace(QUEUE_FIELD, ''), variables));
  }
  const found = dig(data, 'repository', field);
  if (!found) throw graphqlError(errors);
  // `reviewDecision` is null both on an error and where no review is required.
  return { found, isDecided: !JSON.stringify(errors).includes('reviewDecision') };
}

function stateOf(node: unknown): Pull['state'] {
  const state = dig(node, 'state');
  if (state !== 'OPEN') return state === 'MERGED' ? 'merged' : 'closed';
  if (dig(node, QUEUE_FIELD) === true) return 'queued';
  return dig(node, 'isDraft') === true ? 'draft' : 'open';
}

function toPull(node: unknown, isDecided: boolean): Pull & { node: unknown } {
  const opinions = isDecided ? digList(node, 'latestOpinionatedReviews', 'nodes') : [];
  return {
    node,
    number: digNumber(node, 'number'),
    title: digText(node, 'title') ?? '',
    url: digText(node, 'url') ?? '',
    state: stateOf(node),
    review:
      REVIEWS.get(dig(node, 'reviewDecision')) ??
      overallReview(opinions.map((one) => REVIEWS.get(dig(one, 'state')) ?? null)),
    conflicts: CONFLICTS.get(dig(node, 'mergeable')) ?? null,
    threads: null,
    head: digText(node, 'headRefOid') ?? '',
    ended: digTime(node, 'closedAt'),
  };
}

async function withThreads(api: Api, base: string, { node, ...pull }: Pull & { node: unknown }) {
  let page = isOpen(pull) && dig(node, 'reviewThreads');
  for (let threads = 0, pages = 1; page && pages <= MOST_THREAD_PAGES; pages++) {
    threads += digList(page, 'nodes').filter((one) => dig(one, 'isResolved') === false).length;
    if (!dig(page, 'pageInfo', 'hasNextPage')) return { ...pull, threads };
    const more = { number: pull.number, after: digText(page, 'pageInfo', 'endCursor') };
    page = dig(
      (await ask(api, base, QUERIES.moreThreads, more, 'pullRequest')).found,
      'reviewThreads',
    );
  }
  return pull;
}

export const pulls: PullFinder = {
  async byNumber(api, base, number) {
    if (!api.signedIn) return githubRest.byNumber(api, base, number);
    const { found, isDecided } = await ask(api, base, QUERIES.byNumber, { number }, 'pullRequest');
    return withThreads(api, base, toPull(found, isDecided));
  },

  async byBranch(api, base, origin) {
    if (!api.signedIn) return githubRest.byBranch(api, base, origin);
    const { branch, path } = origin;
    const { found, isDecided } = await ask(api, base, QUERIES.byBranch, { branch }, 'pullRequests');
    const isOurs = (node: unknown) =>
      digText(node, 'headRepositoryOwner', 'login')?.toLowerCase() ===
      path.split('/')[0]?.toLowerCase();
    const pull = bestMatch(
      digList(found, 'nodes')
        .filter(isOurs)
        .map((node) => toPull(node, isDecided)),
    );
    if (!dig(found, 'pageInfo', 'hasNextPage') || (pull && isOpen(pull))) {
      return pull && withThreads(api, base, pull);
    }
    // A name that many forks use, such as `patch-1`. Only REST can pick by owner.
    const listed = await listByHead(api, base, origin);
    return listed && isOpen(listed) ? pulls.byNumber(api, base, listed.number) : listed;
  },
};
