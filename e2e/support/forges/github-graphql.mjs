import { isOpen } from './paging.mjs';

let loading;
async function load() {
  const [{ buildClientSchema, graphql }, { schema }] = await Promise.all([
    import('graphql'),
    import('@octokit/graphql-schema'),
  ]);
  return { graphql, schema: buildClientSchema(schema.json) };
}

const connection =
  (all) =>
  ({ first, after }) => {
    const end = Number(after ?? 0) + first;
    return {
      nodes: all.slice(end - first, end),
      pageInfo: { hasNextPage: end < all.length, endCursor: `${end}` },
    };
  };

function decisionOn({ reviews, needsApprovals }, latest) {
  if (!needsApprovals) return null;
  if (latest.some(({ state }) => state === 'CHANGES_REQUESTED')) return 'CHANGES_REQUESTED';
  const approvals = reviews.filter(({ state, outsider }) => state === 'APPROVED' && !outsider);
  return approvals.length >= needsApprovals ? 'APPROVED' : 'REVIEW_REQUIRED';
}

function node(pull) {
  const opinions = pull.reviews.filter(({ state }) => state !== 'COMMENTED');
  const latest = [...new Map(opinions.map((one) => [one.by, one])).values()];
  const ofWriters = latest.filter(({ outsider }) => !outsider);
  return {
    ...pull,
    state: isOpen(pull) ? 'OPEN' : pull.state.toUpperCase(),
    isDraft: pull.state === 'draft',
    isInMergeQueue: pull.state === 'queued',
    headRefOid: pull.sha,
    headRepositoryOwner: pull.from && { __typename: 'User', login: pull.from.split('/')[0] },
    mergeable: { true: 'CONFLICTING', false: 'MERGEABLE', null: 'UNKNOWN' }[pull.conflicts],
    reviewDecision: decisionOn(pull, ofWriters),
    latestOpinionatedReviews: (args) => connection(args.writersOnly ? ofWriters : latest)(args),
    reviewThreads: connection(pull.threads.map((isResolved) => ({ isResolved }))),
  };
}

/** Runs a query against GitHub's published schema, which refuses whatever GitHub would. */
export async function githubGraphql(forge, { query, variables }) {
  const { graphql, schema } = await (loading ??= load());
  const rootValue = {
    repository({ owner, name }) {
      const pulls = forge.projects.get(`${owner}/${name}`)?.pulls;
      if (!pulls) {
        throw Object.assign(new Error('Could not resolve to a Repository'), { type: 'NOT_FOUND' });
      }
      return {
        pullRequest: ({ number }) => pulls.map(node).find((pull) => pull.number === number),
        pullRequests: (args) =>
          connection(pulls.filter(({ branch }) => branch === args.headRefName).map(node))(args),
      };
    },
    search: (args) => ({
      issueCount: args.query.includes('review-requested:@me') ? forge.reviews : 9999,
    }),
  };
  const { data, errors } = await graphql({
    schema,
    rootValue,
    source: query,
    variableValues: variables,
  });
  const typed = errors?.map((error) => ({ type: error.originalError?.type, ...error.toJSON() }));
  return [200, {}, { data, errors: typed }];
}
