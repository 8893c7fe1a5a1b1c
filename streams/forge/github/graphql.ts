import { digText } from '../../text/json';
import { printable, shorten } from '../../text/printable';
import { ApiError, wrongKind } from '../api';
import { MOST_LISTED } from '../reviews';

const THREADS = 'nodes { isResolved } pageInfo { hasNextPage endCursor }';

/** Older Enterprise Servers lack these, and an unknown field fails the whole query. */
export const NEWER_FIELDS = {
  isInMergeQueue: 'isInMergeQueue',
  mergeStateStatus: 'mergeStateStatus',
  stack: 'stack { baseRefName }',
};

const FIELDS = `number title url state isDraft closedAt headRefOid
  headRepositoryOwner { login } headRepository { databaseId }
  baseRefName baseRef { refUpdateRule { requiresConversationResolution } }
  potentialMergeCommit { oid statusCheckRollup { state } }
  reviewDecision mergeable ${Object.values(NEWER_FIELDS).join(' ')}
  reviewRequests(first: 1) { totalCount }
  latestOpinionatedReviews(first: 100, writersOnly: true) { nodes { state } }
  reviewThreads(first: 100) { ${THREADS} }`;

const inRepository = (variables: string, selection: string) =>
  `query($owner: String!, $name: String!, ${variables}) { repository(owner: $owner, name: $name) { ${selection} } }`;

export const QUERIES = {
  byBranch: inRepository(
    '$branch: String!',
    `pullRequests(headRefName: $branch, first: 30, orderBy: { field: CREATED_AT, direction: DESC }) {
      nodes { ${FIELDS} } pageInfo { hasNextPage } }`,
  ),
  reviews: `query { search(query: "is:pr is:open review-requested:@me archived:false", type: ISSUE, first: ${MOST_LISTED}) { issueCount nodes { ... on PullRequest { number title url createdAt repository { nameWithOwner } } } } }`,
  byNumber: inRepository('$number: Int!', `pullRequest(number: $number) { ${FIELDS} }`),
  moreThreads: inRepository(
    '$number: Int!, $after: String!',
    `pullRequest(number: $number) { reviewThreads(first: 100, after: $after) { ${THREADS} } }`,
  ),
};

const STATUSES = new Map<unknown, number>([
  ['NOT_FOUND', 404],
  ['FORBIDDEN', 403],
  ['INSUFFICIENT_SCOPES', 403],
]);

/** The error for a response that lacks the requested field. */
export function graphqlError([first]: readonly unknown[]): Error {
  const words = digText(first, 'message');
  if (!words) return wrongKind();
  const status = STATUSES.get(digText(first, 'type')) ?? 400;
  return new ApiError(
    `GitHub refused the query (it says: ${shorten(printable(words), 200)})`,
    status,
  );
}
