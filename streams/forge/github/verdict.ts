import { fallbackOn, type Api } from '../api';
import { toCheck } from '../checks';
import { mergeVerdict, type Pull, type Review } from '../pulls';
import { havePassed, unreadRules } from '../required';
import { fetchChecks, fetchStatuses } from './checks';
import { fetchRules, type Rules } from './rules';

/** `UNSTABLE`: a check that is not required has not passed. */
const READY = /^(CLEAN|HAS_HOOKS|UNSTABLE)$/;

/** An older server gives none. Any other state blocks a merge, even one that is new. */
const UNDECIDED = /^(UNKNOWN)?$/;

/** Without a token, it is not always known whether a reviewer may write. */
export type Opinion = Review | 'approved-by-unknown';

/** What GraphQL or REST tells of an open pull request. */
export interface Facts {
  pull: Pull;
  baseBranch: string;
  /** The branch at the bottom of its stack, whose rules then apply. */
  stackBase?: string;
  /** GraphQL's `mergeStateStatus`. */
  mergeState: string;
  /** GitHub's own, where it gives one. */
  decision: Review;
  /** The latest of each reviewer who may write. */
  opinions: Opinion[];
  hasReviewRequests: boolean;
  /** The test merge commit, unless it is known to have no checks. */
  mergeCommit?: string;
  needsResolvedThreads?: boolean;
}

/** Branch protection shows its rule on reviews only through GraphQL's decision, for its own base. */
const hidesProtection = (api: Api, { stackBase }: Facts, rules: Rules) =>
  rules.hasProtection && (!api.signedIn || stackBase !== undefined);

/** GitHub's decision can be null although a ruleset wants more reviews. */
function reviewOf(api: Api, facts: Facts, rules: Rules): Review {
  const { decision, opinions, mergeState } = facts;
  if (decision && decision !== 'approved') return decision;
  if (!decision && opinions.includes('changes_requested')) return 'changes_requested';
  const count = (wanted: Opinion) => opinions.filter((one) => one === wanted).length;
  const approvals = count('approved');
  const isReady = READY.test(mergeState);
  if (approvals + count('approved-by-unknown') < rules.approvals) return 'required';
  // Only GitHub's verdict tells whether the unknown reviewers count.
  if (approvals < rules.approvals) return isReady ? 'approved' : null;
  if (decision || approvals === 0) return decision;
  const mayNeedMore =
    !rules.isComplete || rules.namesReviewers || hidesProtection(api, facts, rules);
  return mayNeedMore && !isReady ? null : 'approved';
}

/** Whether reviews explain a blocked merge, although no count of approvals falls short. */
function awaitsReview(api: Api, facts: Facts, rules: Rules, review: Review): boolean {
  const { decision, opinions, hasReviewRequests } = facts;
  const isHidden = hidesProtection(api, facts, rules);
  if (review === 'changes_requested') return decision !== null || rules.hasReviewRule || isHidden;
  if (review) return false;
  // Approvals by unknown reviewers may not count.
  const mayLackApprovals = opinions.filter((one) => one === 'approved').length < rules.approvals;
  return hasReviewRequests
    ? rules.namesReviewers || isHidden || mayLackApprovals
    : rules.namesReviewers && opinions.length === 0;
}

function hintFor(api: Api, { mergeState }: Facts, { others, hasProtection }: Rules) {
  if (mergeState !== 'BLOCKED') return `its state is ${mergeState}`;
  if (others.length > 0) return `it cannot check these rules: ${others.join(', ')}`;
  return hasProtection && !api.signedIn
    ? 'the rule on reviews is hidden without a token'
    : undefined;
}

async function fetchMergeChecks(api: Api, base: string, commit: string | undefined) {
  if (!commit) return [];
  // Without a token there are only 60 requests an hour, and apps seldom put check runs there.
  if (!api.signedIn) {
    return (await fetchStatuses(api, base, commit).catch(fallbackOn([404, 422], []))).map(toCheck);
  }
  return (await fetchChecks(api, base, commit)).checks;
}

export async function withVerdict(api: Api, base: string, facts: Facts): Promise<Pull> {
  const { pull, mergeState } = facts;
  const baseBranch = facts.stackBase ?? facts.baseBranch;
  const rules = await fetchRules(api, base, baseBranch, READY.test(mergeState));
  const { required } = rules;
  const review = reviewOf(api, facts, rules);
  // Until GitHub has merged the present head, it names the previous test merge commit.
  const mergeCommit = pull.conflicts === false ? facts.mergeCommit : undefined;
  const mergeChecks = await fetchMergeChecks(api, base, mergeCommit);
  const isBlocked = !READY.test(mergeState) && !UNDECIDED.test(mergeState);
  // GitHub does not say what blocks a merge, so that is worked out.
  async function lacksChecks() {
    if (!isBlocked || mergeState === 'DIRTY' || required.length === 0 || !api.signedIn) {
      return false;
    }
    const head = await fetchChecks(api, base, pull.head).catch(fallbackOn([403], undefined));
    return head && !havePassed(required, [...(head.forRules ?? []), ...mergeChecks]);
  }
  const obstacles = {
    draft: pull.state === 'draft' || mergeState === 'DRAFT',
    conflicts: pull.conflicts === true || mergeState === 'DIRTY',
    checks: await lacksChecks(),
    review: review === 'required' || (isBlocked && awaitsReview(api, facts, rules, review)),
    threads:
      isBlocked &&
      Boolean(pull.threads) &&
      (rules.needsResolvedThreads || facts.needsResolvedThreads),
    behind: mergeState === 'BEHIND',
  };
  const isReady = READY.test(mergeState) && pull.conflicts === false;
  const verdict: Partial<Pull> =
    pull.state === 'queued'
      ? {}
      : mergeVerdict(obstacles, isBlocked ? false : isReady || undefined);
  if (isBlocked && !verdict.blockedBy) verdict.hint = hintFor(api, facts, rules);
  if (mergeState === 'UNKNOWN' && pull.state === 'open' && !verdict.blockedBy) {
    verdict.awaited = rules.others.length > 0 ? 'may-block' : 'clear';
  }
  if (mergeState === 'UNSTABLE') verdict.isUnstable = true;
  const unread = rules.isComplete ? undefined : unreadRules(baseBranch);
  const notes = unread ? [unread] : [];
  return { ...pull, review, ...verdict, required, mergeChecks, notes, unread };
}
