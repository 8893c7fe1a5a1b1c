import { dig } from '../../text/json';
import { mergeVerdict, type Pull, type Review } from '../pulls';
import type { Options, Rules } from './rules';

const LENIENT: Options = {
  ignoresStale: false,
  blocksOnRejection: false,
  blocksOnRequests: false,
  blocksWhenBehind: false,
  hasOtherConditions: false,
};
const STRICT: Options = {
  ...LENIENT,
  ignoresStale: true,
  blocksOnRejection: true,
  blocksOnRequests: true,
  blocksWhenBehind: true,
};

export const toReview = (entry: unknown) => ({
  reviewer: JSON.stringify([dig(entry, 'user', 'id'), dig(entry, 'team', 'id')]),
  state: dig(entry, 'state'),
  /** The rules count this reviewer. With no rule, that is anyone who may write. */
  official: dig(entry, 'official') !== false,
  stale: dig(entry, 'stale') === true,
  dismissed: dig(entry, 'dismissed') === true,
});

export interface Facts {
  pull: Pull;
  reviews: ReturnType<typeof toReview>[];
  checksPass: boolean;
  isBehind: boolean;
}

function judge({ pull, reviews, checksPass, isBehind }: Facts, needed: number, options: Options) {
  const opinions = reviews.filter(({ state }) => state !== 'COMMENT' && state !== 'PENDING');
  const latest = [...new Map(opinions.map((one) => [one.reviewer, one])).values()];
  const saying = (wanted: string) =>
    latest.filter(({ state, dismissed }) => state === wanted && !dismissed);
  const approvals = saying('APPROVED').filter(
    ({ official, stale }) => official && !(stale && options.ignoresStale),
  ).length;
  const isRejected = saying('REQUEST_CHANGES').some(({ official }) => official);
  const requests = saying('REQUEST_REVIEW');
  const lacksReview =
    approvals < needed || (options.blocksOnRequests && requests.some(({ official }) => official));

  let review: Review = requests.length > 0 ? 'required' : null;
  if (approvals > 0) review = 'approved';
  if (lacksReview) review = 'required';
  if (isRejected) review = 'changes_requested';
  const obstacles = {
    draft: pull.state === 'draft',
    conflicts: pull.conflicts === true,
    checks: !checksPass,
    review: lacksReview || (isRejected && options.blocksOnRejection),
    behind: isBehind && options.blocksWhenBehind,
  };
  const isSure = pull.conflicts === false && !options.hasOtherConditions;
  return { review, ...mergeVerdict(obstacles, isSure || undefined) };
}

/**
 * Gitea's API gives no verdict, so this applies the branch's rules as the server would. Where some
 * of them are hidden, an approval or a `mergeable` must hold under the strictest that they could be.
 */
export function verdictOf(facts: Facts, rules: Rules | undefined) {
  const { approvals = 0, options } = rules ?? {};
  if (options) return { ...judge(facts, approvals, options), isUncertain: false };
  const lenient = judge(facts, approvals, LENIENT);
  const strict = rules && judge(facts, approvals, STRICT);
  const review =
    lenient.review === 'approved' && strict?.review !== 'approved' ? null : lenient.review;
  const mergeable = lenient.mergeable && !strict?.mergeable ? undefined : lenient.mergeable;
  return {
    ...lenient,
    review,
    mergeable,
    isUncertain: review !== lenient.review || mergeable !== lenient.mergeable,
  };
}
