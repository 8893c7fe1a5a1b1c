import { mergeState, opinionsOf, unmetRules } from './merge-rules.mjs';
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

/** It may ignore rulesets, so here it does. */
function decisionOn(project, pull) {
  if (!project.rules?.approvals || project.rules.ruleset) return null;
  if (opinionsOf(pull).some(({ state }) => state === 'CHANGES_REQUESTED')) {
    return 'CHANGES_REQUESTED';
  }
  return unmetRules(project, pull).review ? 'REVIEW_REQUIRED' : 'APPROVED';
}

function forbid() {
  throw Object.assign(new Error('Resource not accessible'), { type: 'FORBIDDEN' });
}

function toNode(forge, project, pull) {
  const { rules, commits } = project;
  return {
    ...pull,
    state: isOpen(pull) ? 'OPEN' : pull.state.toUpperCase(),
    isDraft: pull.state === 'draft',
    isInMergeQueue: pull.state === 'queued',
    headRefOid: pull.sha,
    headRepositoryOwner: pull.from && { __typename: 'User', login: pull.from.split('/')[0] },
    mergeable: { true: 'CONFLICTING', false: 'MERGEABLE', null: 'UNKNOWN' }[pull.conflicts],
    headRepository: forge.projects.has(pull.from)
      ? { databaseId: forge.projects.get(pull.from).id }
      : null,
    baseRefName: pull.stackedOn ?? 'main',
    stack: pull.stackedOn && { baseRefName: 'main' },
    reviewRequests: { totalCount: pull.requested?.length ?? 0 },
    baseRef: {
      refUpdateRule:
        rules && !rules.ruleset ? { requiresConversationResolution: Boolean(rules.threads) } : null,
    },
    potentialMergeCommit: {
      oid: pull.mergeCommit ?? 'e'.repeat(40),
      statusCheckRollup: commits[pull.mergeCommit] && { state: 'PENDING' },
    },
    mergeStateStatus: mergeState(project, pull),
    reviewDecision: decisionOn(project, pull),
    latestOpinionatedReviews: (args) =>
      connection(args.writersOnly ? opinionsOf(pull) : pull.reviews)(args),
    reviewThreads: connection(pull.threads.map((isResolved) => ({ isResolved }))),
    ...(pull.forbidden && { [pull.forbidden]: forbid }),
  };
}

/** Runs a query against GitHub's published schema, which refuses whatever GitHub would. */
export async function githubGraphql(forge, { query, variables }) {
  const { graphql, schema } = await (loading ??= load());
  const rootValue = {
    repository({ owner, name }) {
      const project = forge.projects.get(`${owner}/${name}`);
      const node = (pull) => toNode(forge, project, pull);
      const pulls = project?.pulls;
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
      nodes: Array.from({ length: Math.min(args.first, forge.reviews) }, (_, i) => ({
        __typename: 'PullRequest',
        number: i + 1,
        title: `Change ${i + 1}`,
        url: `${forge.url}/o/r/pull/${i + 1}`,
        createdAt: new Date(forge.reviewsOpenedAt).toISOString(),
        repository: { nameWithOwner: 'o/r' },
      })),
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
