import { clamp } from '../../text/figures';

export const MINUTE = 60_000;
export const AFTER_PUSH = { lasts: MINUTE, every: 5000 };
/** For this long after a sign of maxAge, or a change, someone is taken to be waiting for the next. */
const INTEREST_MS = 15 * MINUTE;

/** All in milliseconds, as they were when the answer came. */
export interface PollTiming {
  ttl: number;
  /** How long the answer has been the same, with no push. */
  unchangedFor: number;
  sincePush: number;
  /** Since a pane printed something. Below zero if one has since. */
  sinceActivity: number;
  /** The number of requests that the answer took. */
  cost: number;
}

export const between = (least: number, wanted: number, most: number) =>
  clamp(wanted, least, Math.max(least, most));

export const isIdle = ({ sinceActivity, unchangedFor }: PollTiming, after = INTEREST_MS) =>
  Math.min(sinceActivity, unchangedFor) > after;
