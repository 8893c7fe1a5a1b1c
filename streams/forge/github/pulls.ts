import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { asPartial, DAY_MS, type Api } from '../api';
import type { PullFinder } from '../forge';
import { bestMatch, isOpen, NO_DETAILS, type Pull, type Review } from '../pulls';
import { graphqlError, NEWER_FIELDS, QUERIES } from './graphql';
import { fetchByRest, listByCommit, listByHead } from './pulls-rest';
import { withVerdict } from './verdict';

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

/** Runs a query without the fields that this server lacks. */
async function query(api: Api, text: string, variables: object) {
  const lacking = await api.cached('lacking', () => Promise.resolve(new Set<string>()), DAY_MS);
  const send = () =>
    api.graphql(
      [...lacking].reduce((rest, selection) => rest.replace(selection, ''), text),
      variables,
    );
  const answer = await send();
  const words = answer.data ? [] : JSON.stringify(answer.errors).split(/\W+/);
  const unknown = Object.entries(NEWER_FIELDS).filter(([name]) => words.includes(name));
  if (unknown.length === 0 || !/doesn't exist|Cannot query/.test(JSON.stringify(answer.errors))) {
    return answer;
  }
  for (const [, selection] of unknown) lacking.add(selection);
  return send();
}

async function ask(api: Api, base: string, text: string, more: object, field: string) {
  const [owner, name] = base.split('/');
  const { data, errors } = await query(api, text, { owner, name, ...more });
  const found = dig(data, 'repository', field);
  if (!found) throw graphqlError(errors);
  return { found, errors };
}

function stateOf(node: unknown): Pull['state'] {
  const state = dig(node, 'state');
  if (state !== 'OPEN') return state === 'MERGED' ? 'merged' : 'closed';
  if (dig(node, 'isInMergeQueue') === true) return 'queued';
  return dig(node, 'isDraft') === true ? 'draft' : 'open';
}

const toPull = (node: unknown): Pull => ({
  ...NO_DETAILS,
  number: digNumber(node, 'number'),
  title: digText(node, 'title') ?? '',
  url: digText(node, 'url') ?? '',
  state: stateOf(node),
  conflicts: CONFLICTS.get(dig(node, 'mergeable')) ?? null,
  head: digText(node, 'headRefOid') ?? '',
  ended: digTime(node, 'closedAt'),
});

async function countThreads(api: Api, base: string, node: unknown): Promise<number | null> {
  let page = dig(node, 'reviewThreads');
  for (let threads = 0, pages = 1; page && pages <= MOST_THREAD_PAGES; pages++) {
    threads += digList(page, 'nodes').filter((one) => dig(one, 'isResolved') === false).length;
    if (!dig(page, 'pageInfo', 'hasNextPage')) return threads;
    const more = { number: dig(node, 'number'), after: digText(page, 'pageInfo', 'endCursor') };
    const { found } = await ask(api, base, QUERIES.moreThreads, more, 'pullRequest');
    page = dig(found, 'reviewThreads');
  }
  return null;
}

/** A field that failed is null, as is one that does not apply. Only the errors tell them apart. */
async function withDetails(api: Api, base: string, node: unknown, errors: unknown[]) {
  const pull = toPull(node);
  if (!isOpen(pull)) return pull;
  const mergeCommit = dig(node, 'potentialMergeCommit');
  // The checks of the test merge commit can be read through REST instead.
  const lost = errors.filter((error) => digList(error, 'path').at(-1) !== 'statusCheckRollup');
  const mayHaveChecks = lost.length < errors.length || dig(mergeCommit, 'statusCheckRollup');
  if (lost.length > 0) {
    const unread = `cannot read all of #${pull.number}: ${graphqlError(lost).message}`;
    return { ...pull, unread, notes: [unread] };
  }
  const opinions = digList(node, 'latestOpinionatedReviews', 'nodes');
  return withVerdict(api, base, {
    pull: { ...pull, threads: await countThreads(api, base, node) },
    baseBranch: digText(node, 'baseRefName') ?? '',
    stackBase: digText(node, 'stack', 'baseRefName'),
    mergeState: digText(node, 'mergeStateStatus') ?? '',
    decision: REVIEWS.get(dig(node, 'reviewDecision')) ?? null,
    opinions: opinions.map((one) => REVIEWS.get(dig(one, 'state')) ?? null),
    hasReviewRequests: digNumber(node, 'reviewRequests', 'totalCount') > 0,
    mergeCommit: mayHaveChecks ? digText(mergeCommit, 'oid') : undefined,
    needsResolvedThreads:
      dig(node, 'baseRef', 'refUpdateRule', 'requiresConversationResolution') === true,
  });
}

const fetchIfOpen = (api: Api, base: string, pull: Pull | undefined) =>
  pull && isOpen(pull) ? pulls.byNumber(api, base, pull.number).catch(asPartial) : pull;

export const pulls: PullFinder = {
  async byNumber(api, base, number) {
    if (!api.signedIn) return fetchByRest(api, base, number);
    const { found, errors } = await ask(api, base, QUERIES.byNumber, { number }, 'pullRequest');
    return withDetails(api, base, found, errors);
  },

  byCommit: async (api, base, commit) =>
    fetchIfOpen(api, base, await listByCommit(api, base, commit)),

  async byBranch(api, base, head) {
    const byRest = async () => fetchIfOpen(api, base, await listByHead(api, base, head));
    if (!api.signedIn) return byRest();
    const { branch, path, id } = head;
    const { found, errors } = await ask(api, base, QUERIES.byBranch, { branch }, 'pullRequests');
    // The id survives a rename or a transfer, and the owner survives a deleted fork.
    const isOurs = (node: unknown) =>
      digNumber(node, 'headRepository', 'databaseId') === id ||
      digText(node, 'headRepositoryOwner', 'login')?.toLowerCase() ===
        path.split('/')[0]?.toLowerCase();
    const nodes = digList(found, 'nodes');
    const best = bestMatch(nodes.filter(isOurs).map((node) => ({ ...toPull(node), node })));
    // Many forks may use one name, such as `patch-1`, and only REST can filter by owner.
    const isWhole = errors.length === 0 && dig(found, 'pageInfo', 'hasNextPage') === false;
    if (!(best && isOpen(best)) && (!isWhole || nodes.includes(null))) return byRest();
    if (!best) return undefined;
    const isAboutAnother = (error: unknown) =>
      digList(error, 'path').some((key, depth) => depth === 3 && key !== nodes.indexOf(best.node));
    const own = errors.filter((error) => !isAboutAnother(error));
    return withDetails(api, base, best.node, own).catch(asPartial);
  },
};
