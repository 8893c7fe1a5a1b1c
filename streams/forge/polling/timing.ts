import { clamp } from '../../text/numbers';

export const MINUTE = 60_000;
export const AFTER_PUSH = { lasts: MINUTE, every: 5000 };
/** For this long after pane output or a change, the user is assumed to be waiting for news. */
const INTEREST_MS = 15 * MINUTE;

/** Times are in milliseconds, as of the last fetch. */
export interface PollTiming {
  ttl: number;
  /** How long the result has been the same, with no push. */
  unchangedFor: number;
  sincePush: number;
  /** Since a pane printed something. Negative if one has printed since the fetch. */
  sinceActivity: number;
  /** The number of requests that the fetch took. */
  cost: number;
}

export const between = (least: number, wanted: number, most: number) =>
  clamp(wanted, least, Math.max(least, most));

export const isIdle = ({ sinceActivity, unchangedFor }: PollTiming, after = INTEREST_MS) =>
  Math.min(sinceActivity, unchangedFor) > after;
