import { AFTER_PUSH, between, isIdle, MINUTE, type PollTiming } from '../../forge/polling/timing';
import { blockers, stateOf, type Report } from '../../forge/checks';

const HOUR = 60 * MINUTE;
/** Limits an idle day to about 120 requests, however many a poll takes. */
const IDLE_MS_PER_REQUEST = 12 * MINUTE;

/** The longer a result has been unchanged, the less often it is polled. */
export function checksMaxAge(report: Report, timing: PollTiming): number {
  const { ttl, unchangedFor, sincePush, cost } = timing;
  const state = blockers(report).length > 0 ? 'failure' : stateOf(report);
  if (sincePush < AFTER_PUSH.lasts) {
    // The runs of this push may not exist yet, while those of an earlier one have their result.
    const settled = state === 'success' || state === 'failure';
    return Math.min(ttl, Math.max(AFTER_PUSH.every, settled ? sincePush : 0));
  }
  const longest = Math.max(HOUR, IDLE_MS_PER_REQUEST * cost);
  if (state === 'success') return between(4 * ttl, 2 * unchangedFor, longest);
  if (isIdle(timing, HOUR)) return between(ttl, unchangedFor / 2, longest);
  if (state === 'pending') return ttl;
  if (state === 'failure') return between(2 * ttl, unchangedFor / 2, 5 * MINUTE);
  return between(ttl, unchangedFor, 30 * MINUTE);
}
