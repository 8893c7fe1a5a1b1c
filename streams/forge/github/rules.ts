import { dig, digList, digNumber, digText } from '../../text/json';
import { encodePath, expectList, fallbackOn, hasStatus, repoPath, type Api } from '../api';

/** Rules that statusd checks itself, or that never wait for a result. */
const UNDERSTOOD =
  /^(pull_request|required_status_checks|creation|deletion|non_fast_forward|required_linear_history|merge_queue|copilot_code_review)$/;

const contextsIn = (checks: unknown[]) =>
  checks.flatMap((check) => digText(check, 'context') ?? []);

/** The branch shows this much of its protection to any reader. The rest is for administrators. */
function toProtection(body: unknown) {
  if (dig(body, 'protected') !== false && !dig(body, 'protection')) return undefined;
  const rule = dig(body, 'protection', 'required_status_checks');
  const contexts = [
    ...digList(rule, 'contexts').map(String),
    ...contextsIn(digList(rule, 'checks')),
  ];
  return {
    contexts: dig(rule, 'enforcement_level') === 'off' ? [] : contexts,
    isEnabled: dig(body, 'protection', 'enabled') === true,
  };
}

function toRule(entry: unknown) {
  const parameters = dig(entry, 'parameters');
  const isSet = (key: string) => dig(parameters, key) === true;
  return {
    type: digText(entry, 'type') ?? '',
    contexts: contextsIn(digList(parameters, 'required_status_checks')),
    approvals: digNumber(parameters, 'required_approving_review_count'),
    namesReviewers:
      isSet('require_code_owner_review') ||
      isSet('require_last_push_approval') ||
      digList(parameters, 'required_reviewers').length > 0,
    needsResolvedThreads: isSet('required_review_thread_resolution'),
  };
}

/** An older server has no rulesets, and neither has a private repository on a free plan. */
function unlessUnavailable(error: unknown): never[] | undefined {
  if (!hasStatus(error, 403, 404)) throw error;
  return error.status === 404 || /upgrade to github/i.test(error.message) ? [] : undefined;
}

/**
 * What branch protection and rulesets together require of a merge into a branch. They are read again
 * when the verdict changes, since a change of the rules may be the cause.
 */
export function fetchRules(api: Api, project: string, name: string, isReady: boolean) {
  const [repo, branch] = [repoPath(project), encodePath(name)];
  return api.cached(`rules ${repo} ${name} ${isReady}`, async () => {
    const protection = await api
      .get(`${repo}/branches/${branch}`, toProtection)
      .catch(fallbackOn([403, 404], undefined));
    const rulesets = await api
      .list(`${repo}/rules/branches/${branch}?per_page=100`, (body) => expectList(body).map(toRule))
      .catch(unlessUnavailable);
    const rules = rulesets ?? [];
    const contexts = [...(protection?.contexts ?? []), ...rules.flatMap((rule) => rule.contexts)];
    const isComplete = protection !== undefined && rulesets !== undefined;
    return {
      isComplete,
      required: Array.from(new Set(contexts), (context) => ({ name: context })),
      approvals: Math.max(0, ...rules.map((rule) => rule.approvals)),
      hasProtection: protection?.isEnabled ?? false,
      hasReviewRule: rules.some(({ type }) => type === 'pull_request'),
      /** There is a rule on reviews that a count of approvals cannot check. */
      namesReviewers: rules.some((rule) => rule.namesReviewers),
      others: [...new Set(rules.map(({ type }) => type))].filter((type) => !UNDERSTOOD.test(type)),
      needsResolvedThreads: rules.some((rule) => rule.needsResolvedThreads),
    };
  });
}
export type Rules = Awaited<ReturnType<typeof fetchRules>>;
