import { expect, test } from 'vitest';
import { RateLimited } from '../../../../streams/forge/client/rate-limit';
import {
  INITIAL,
  step,
  timeUntilDue,
  updateOf,
} from '../../../../streams/forge/polling/poll-state';

const POLICY = {
  ttl: 30,
  maxAge: (_, { ttl, unchangedFor }) => ttl + unchangedFor,
  spacing: () => 0,
};
const fetched = (word) => ({ type: 'fetched', result: { word }, cost: 2 });
const failed = { type: 'failed', error: new Error('down') };

/** The state after events, which are given by their times. */
const after = (events) =>
  Object.entries(events).reduce((state, [at, event]) => step(POLICY, state, event, Number(at)), {
    ...INITIAL,
    forced: false,
  });

test.for([
  ['nothing is known', {}, 0],
  ['a new result', { 100: fetched('a') }, 30],
  ['the same result again', { 60: fetched('a'), 100: fetched('a') }, 70],
  ['another result', { 60: fetched('a'), 100: fetched('b') }, 30],
  ['a push after the result', { 90: fetched('a'), 100: { type: 'push', at: 95 } }, 0],
  ['a push before the result', { 90: fetched('a'), 100: { type: 'push', at: 80 } }, 20],
  ['a new token', { 90: failed, 100: { type: 'token' } }, 0],
  ['a second failure', { 60: failed, 100: failed }, 60],
  ['a failure after a recovery', { 10: failed, 60: fetched('a'), 100: failed }, 30],
  ['a rate limit', { 100: { type: 'failed', error: new RateLimited('host', 9100) } }, 9000],
  ['a push from the future', { 90: { type: 'push', at: 500 }, 100: fetched('a') }, 30],
  ['a result from the future', { 500: fetched('a') }, 0],
  ['a failure from the future', { 500: failed }, 0],
])('the wait at time 100, after %s', ([, events, wait]) => {
  expect(timeUntilDue(POLICY, after(events), 100)).toBe(wait);
});

test('the rate limit stretches the wait by what a fetch costs', () => {
  expect(timeUntilDue({ ...POLICY, spacing: () => 50 }, after({ 0: fetched('a') }), 0)).toBe(100);
});

test.for([
  [{ 90: fetched('a') }, { loading: false, stale: false }],
  [{ 10: fetched('a') }, { loading: false, stale: true }],
  [
    { 90: fetched('a'), 95: failed },
    { stale: true, error: 'down' },
  ],
  [
    { 90: fetched('a'), 95: { type: 'token' } },
    { loading: true, stale: false },
  ],
])('the last result stays on show, case %#', ([events, flags]) => {
  expect(updateOf(POLICY, after(events), 100)).toMatchObject({ result: { word: 'a' }, ...flags });
});
