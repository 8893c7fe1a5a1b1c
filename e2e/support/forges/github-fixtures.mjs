// The types are GitHub's own description of its API, and `test/fixtures.test.mjs` checks them.

/** @typedef {import('@octokit/openapi-types').components['schemas']} Schemas */
/** @typedef {Partial<Schemas['check-run']>} CheckRun */
/** @typedef {Partial<Schemas['workflow-run']>} WorkflowRun */
/** @typedef {'queued' | 'in_progress' | 'waiting'} Running */
/** @typedef {NonNullable<CheckRun['conclusion']>} Conclusion */

/** @type {(state: string) => state is Running} */
const isRunning = (state) => ['queued', 'in_progress', 'waiting'].includes(state);

/** @type {(state: Running | Conclusion) => Pick<CheckRun, 'status' | 'conclusion'>} */
const progress = (state) =>
  isRunning(state)
    ? { status: state, conclusion: null }
    : { status: 'completed', conclusion: state };

/** @type {(name: string, state: Running | Conclusion, suite?: number) => CheckRun} */
export const run = (name, state, suite = 0) => ({
  name,
  ...progress(state),
  html_url: `https://ci.example/${encodeURIComponent(name)}`,
  check_suite: { id: suite },
});

/**
 * Its suite has its id. By default each is a workflow of its own.
 * @type {(id: number, state: Running | Conclusion, more?: WorkflowRun) => WorkflowRun}
 */
export const workflow = (id, state, more) => ({
  id,
  check_suite_id: id,
  workflow_id: id,
  name: `workflow ${id}`,
  path: '.github/workflows/ci.yml',
  event: 'push',
  head_branch: 'main',
  run_attempt: 1,
  created_at: new Date(1000 * id).toISOString(),
  run_started_at: new Date(1000 * id).toISOString(),
  html_url: `https://ci.example/runs/${id}`,
  ...progress(state),
  ...more,
});

/** @type {(context: string, state: string) => Partial<Schemas['simple-commit-status']>} */
export const status = (context, state) => ({ context, state, target_url: null });

/** @type {(reviewers: number) => Partial<Schemas['pending-deployment']>} */
export const pendingDeployment = (reviewers) => ({
  wait_timer: 0,
  reviewers: Array.from({ length: reviewers }, () => ({ type: 'User' })),
});

/**
 * @type {(path: string, parent?: string) => Partial<Omit<Schemas['full-repository'], 'parent'>> &
 *   { parent?: Pick<Schemas['repository'], 'full_name'> }}
 */
export const repository = (path, parent) => ({
  full_name: path,
  default_branch: 'main',
  fork: parent !== undefined,
  parent: parent === undefined ? undefined : { full_name: parent },
});

/**
 * @typedef {{ number: number, title: string, url: string, state: string, branch: string,
 *   sha: string, closedAt?: string | null }} Pull
 * @type {(pull: Pull) => Partial<Omit<Schemas['pull-request-simple'], 'head'>> &
 *   { head: Partial<Schemas['pull-request-simple']['head']> }}
 */
export const restPull = ({ number, title, url, state, branch, sha, closedAt = null }) => ({
  number,
  title,
  html_url: url,
  state: state === 'merged' || state === 'closed' ? 'closed' : 'open',
  draft: state === 'draft',
  closed_at: closedAt,
  merged_at: state === 'merged' ? closedAt : null,
  head: { ref: branch, sha },
});

/**
 * @type {(id: number, state: string, association: Schemas['author-association']) =>
 *   Partial<Omit<Schemas['pull-request-review'], 'user'>> & { user: Partial<Schemas['simple-user']> }}
 */
export const review = (id, state, association) => ({
  user: { id },
  state,
  author_association: association,
});

/**
 * @typedef {{ checks?: string[], approvals?: number, threads?: boolean, upToDate?: boolean,
 *   codeOwners?: boolean, ruleset?: boolean }} Rules
 * @type {(rules?: Rules) => Partial<Schemas['branch-with-protection']>}
 */
export function branch(rules) {
  const enabled = rules !== undefined && !rules.ruleset;
  const contexts = (enabled && rules.checks) || [];
  const required_status_checks = {
    enforcement_level: contexts.length > 0 ? 'everyone' : 'off',
    contexts,
    checks: contexts.map((context) => ({ context, app_id: null })),
  };
  return { protected: rules !== undefined, protection: { enabled, required_status_checks } };
}

/** @type {(rules: Rules) => Schemas['repository-rule-detailed'][]} */
export const rulesets = ({
  checks = [],
  approvals = 0,
  threads = false,
  upToDate = false,
  codeOwners = false,
}) => [
  {
    type: 'required_status_checks',
    parameters: {
      required_status_checks: checks.map((context) => ({ context })),
      strict_required_status_checks_policy: upToDate,
    },
  },
  {
    type: 'pull_request',
    parameters: {
      required_approving_review_count: approvals,
      required_review_thread_resolution: threads,
      require_code_owner_review: codeOwners,
      dismiss_stale_reviews_on_push: false,
      require_last_push_approval: false,
    },
  },
];

/** @type {(ref: string) => Schemas['pull-request-stack']} */
export const stack = (ref) => ({ base: { ref, sha: 'b'.repeat(40) } });
