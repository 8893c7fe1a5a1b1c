import { fallbackOn, type Api } from '../api';
import { toCheck } from '../checks';
import { mergeVerdict, type Pull, type Review } from '../pulls';
import { havePassed, unreadRules } from '../required';
import { fetchChecks, fetchStatuses } from './checks';
import { fetchRules, type Rules } from './rules';

/** `UNSTABLE`: a check that is not required has not passed. */
const READY = /^(CLEAN|HAS_HOOKS|UNSTABLE)$/;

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
  opinions: Review[];
  /** The test merge commit, unless it is known to have no checks. */
  mergeCommit?: string;
  needsResolvedThreads?: boolean;
}

/** GitHub's decision can be null although a ruleset wants more reviews. */
function reviewOf(api: Api, { decision, opinions, mergeState }: Facts, rules: Rules): Review {
  if (decision && decision !== 'approved') return decision;
  if (!decision && opinions.includes('changes_requested')) return 'changes_requested';
  const approvals = opinions.filter((one) => one === 'approved').length;
  if (approvals < rules.approvals) return 'required';
  if (decision || approvals === 0) return decision;
  // With a token, the decision would have shown a requirement of branch protection.
  const mayNeedMore = rules.hidesReviewRules || (rules.hasProtection && !api.signedIn);
  return mayNeedMore && !READY.test(mergeState) ? null : 'approved';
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
  const rules = await fetchRules(api, base, baseBranch);
  const { required } = rules;
  const review = reviewOf(api, facts, rules);
  // Until GitHub has merged the present head, it names the previous test merge commit.
  const mergeCommit = pull.conflicts === false ? facts.mergeCommit : undefined;
  const mergeChecks = await fetchMergeChecks(api, base, mergeCommit);
  const isBlocked = mergeState === 'BLOCKED' || mergeState === 'BEHIND';
  // GitHub does not say what blocks a merge, so that is worked out.
  async function lacksChecks() {
    if (!isBlocked || required.length === 0 || !api.signedIn) return false;
    const head = await fetchChecks(api, base, pull.head).catch(fallbackOn([403], undefined));
    return head && !havePassed(required, [...(head.forRules ?? []), ...mergeChecks]);
  }
  const obstacles = {
    draft: pull.state === 'draft',
    conflicts: pull.conflicts === true || mergeState === 'DIRTY',
    checks: await lacksChecks(),
    review: review === 'required' || (isBlocked && review === 'changes_requested'),
    threads:
      isBlocked &&
      Boolean(pull.threads) &&
      (rules.needsResolvedThreads || facts.needsResolvedThreads),
    behind: mergeState === 'BEHIND',
  };
  const isReady = READY.test(mergeState) && pull.conflicts === false;
  const verdict =
    pull.state === 'queued'
      ? {}
      : mergeVerdict(obstacles, isBlocked ? false : isReady || undefined);
  const unread = rules.isComplete ? undefined : unreadRules(baseBranch);
  const notes = unread ? [unread] : [];
  return { ...pull, review, ...verdict, required, mergeChecks, notes, unread };
}
