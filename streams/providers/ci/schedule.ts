import { clamp } from '../../text/figures';
import type { CiState } from './checks';

const MINUTE = 60_000;
const AFTER_PUSH = { lasts: MINUTE, every: 5000 };

export interface Situation {
  state: CiState;
  ttl: number;
  /** How long the answer has been the same. */
  unchangedFor: number;
  sincePush: number;
}

/** How long an answer stays good. The longer it has stood, the less likely it is to change. */
export function timeToLive({ state, ttl, unchangedFor, sincePush }: Situation): number {
  const settled = state === 'success' || state === 'failure';
  if (sincePush < AFTER_PUSH.lasts && !settled) return Math.min(ttl, AFTER_PUSH.every);
  const between = (least: number, wanted: number, most: number) =>
    clamp(wanted, least, Math.max(least, most));
  switch (state) {
    case 'pending':
      return ttl;
    case 'failure':
      return between(2 * ttl, unchangedFor / 2, 5 * MINUTE);
    case 'success':
      return between(4 * ttl, 2 * unchangedFor, 60 * MINUTE);
    default:
      return between(ttl, unchangedFor, 30 * MINUTE);
  }
}
