import { expect, test } from 'vitest';
import { nextRunAt, waitAfter } from '../../../../../src/features/jobs/slowed/pace';

const CALM = { movedAt: 0, networkAt: 0 };

/** The seconds at which a job starts, given its text in each run. */
function starts(texts, intervalMs) {
  let last;
  return texts.split('').map((text) => {
    const startedAt = nextRunAt(last, CALM, intervalMs);
    last = { text, startedAt, endedAt: startedAt, waitMs: waitAfter(text, last, CALM, intervalMs) };
    return startedAt / 1000;
  });
}

test('the wait doubles up to 30 s, and a new text brings it back to the interval', () => {
  expect(starts('aaaaabbb', 5000)).toEqual([0, 5, 15, 35, 65, 95, 100, 110]);
});

test('a longer interval is kept', () => {
  expect(starts('aaa', 60_000)).toEqual([0, 60, 120]);
});

const RESTED = { text: 'a', startedAt: 100_000, endedAt: 100_100, waitMs: 30_000 };

test.for([
  ['nothing', {}, {}, 130],
  ['another pane', {}, { movedAt: 100_500 }, 101],
  ['another network', {}, { networkAt: 100_500 }, 105],
  ['a save that is due sooner', { deadline: 112_000 }, {}, 112],
  ['a save that was due, and did not happen', { deadline: 90_000 }, {}, 130],
  ['a run that took longer than the wait', { endedAt: 141_000 }, {}, 145],
])('the next run after %s', ([, last, changes, seconds]) => {
  expect(nextRunAt({ ...RESTED, ...last }, { ...CALM, ...changes }, 5000)).toBe(1000 * seconds);
});

test('with no interval, only a move runs it', () => {
  expect([CALM, { ...CALM, movedAt: 200_000 }].map((one) => nextRunAt(RESTED, one, 0))).toEqual([
    Infinity,
    101_000,
  ]);
});
