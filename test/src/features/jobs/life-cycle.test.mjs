import { expect, test } from 'vitest';
import { nextState, UNCHECKED } from '../../../../src/features/jobs/life-cycle';

const after = (...events) => events.reduce(nextState, UNCHECKED);
const options = (value, adopt = true) => ({
  type: 'options',
  adopt,
  drawnIf: '1',
  options: [{ name: '@label', value, scope: ['-g'] }],
});
const decided = (verdict, seen = 'a') => ({
  type: 'decided',
  verdict,
  settings: new Map([['@label', seen]]),
  at: 5,
});
const adopted = (kind) => ({ state: 'adopted', treatment: { kind } });
const STAYS = { state: 'stays', reason: 'it runs curl' };

test('a verdict holds while the job is examined again for a changed option', () => {
  const verdict = adopted('on-change');
  const settled = after(options('a'), decided(verdict), options('a'));
  expect(settled).toMatchObject({ verdict, isOutdated: false, checkedAt: 5 });
  expect(nextState(settled, options('b'))).toMatchObject({
    verdict,
    isOutdated: true,
    round: settled.round + 1,
  });
});

test('an option that changes during the examination makes its verdict outdated', () => {
  expect(after(options('a'), options('b'), decided(STAYS)).isOutdated).toBe(true);
});

test.for([
  ['reload', adopted('built-in'), false, 'adopted'],
  ['reload', adopted('on-change'), true, 'adopted'],
  ['reload', STAYS, true, 'stays'],
  ['retry', adopted('on-change'), false, 'adopted'],
  ['retry', STAYS, true, 'checking'],
  ['outdated', adopted('built-in'), true, 'adopted'],
])('%s after %j', ([type, verdict, isOutdated, state]) => {
  expect(after(options('a'), decided(verdict), { type })).toMatchObject({
    isOutdated,
    verdict: { state },
  });
});

test('only a failure of the present treatment hands the job back', () => {
  const [old, present] = [adopted('built-in'), adopted('on-change')];
  const failure = ({ treatment }) => ({ type: 'failed', treatment, reason: 'wrong' });
  const state = after(options('a'), decided(old), decided(present), failure(old));
  expect(state.verdict).toBe(present);
  expect(nextState(state, failure(present)).verdict).toEqual({
    state: 'stays',
    reason: 'handed back: wrong',
  });
});

test('an error leaves the job with tmux, and is not retried by itself', () => {
  expect(after({ type: 'error', reason: 'broken' })).toMatchObject({
    verdict: { state: 'stays', reason: 'broken' },
    isOutdated: false,
  });
});

test('runs during an examination are not counted', () => {
  const ran = (at) => ({ type: 'ran', at });
  expect(after(options('a'), ran(1), decided(adopted('on-change')), ran(9)).runs).toEqual([9]);
});

test('with adopt = "all", a failed treatment is not tried again until a reload', () => {
  const verdict = adopted('on-change');
  const failure = { type: 'failed', treatment: verdict.treatment, reason: 'wrong' };
  const state = after(options('a', 'all'), decided(verdict), failure);
  expect(state).toMatchObject({ verdict, isOutdated: true, failure: 'wrong' });
  const slowed = nextState(state, decided(adopted('slowed')));
  expect(nextState(slowed, { type: 'reload' })).toMatchObject({
    isOutdated: true,
    failure: undefined,
  });
});

test('a change of adopt makes a verdict outdated', () => {
  expect(after(options('a'), decided(STAYS), options('a', 'all')).isOutdated).toBe(true);
});
