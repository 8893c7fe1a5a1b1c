import { expect, test } from 'vitest';
import { wasAnswered } from '../../../../src/features/marks/idle';
import { hasRung, lastOutput } from '../../../../src/features/marks/moment';

const pane = (id, more) => ({ id, window: '@1', tty: id, cursor: '0', windowOutput: 100, ...more });
const moment = (panes, client) => ({
  panes: new Map(panes.map((one) => [one.id, one])),
  clients: [{ name: 'a', pane: '%1', activity: 90, focused: true, ...client }],
});

test.for([
  ['a busy neighbour does not count', { '%1': 47, '%2': 103 }, {}, 47],
  ["the window's time counts if no terminal accounts for it", { '%1': 47, '%2': 47 }, {}, 100],
  ['or if the terminal cannot be read', { '%2': 103 }, {}, 100],
  ["from tmux 3.8, the pane's own", { '%1': 47, '%2': 103 }, { output: 42 }, 42],
])('last output: %s', ([, times, more, expected]) => {
  const own = pane('%1', more);
  expect(lastOutput(own, moment([own, pane('%2')]), (tty) => times[tty])).toBe(expected);
});

test.for([
  ['a key, and output', { output: 102 }, { activity: 102 }, true],
  ['an answer, then away', { cursor: '1' }, { activity: 102, pane: '%2' }, true],
  ['a key that the program ignores', {}, { activity: 102 }, false],
  ['output with no key', { output: 102, cursor: '1' }, {}, false],
  ['away, and a repaint', { output: 102 }, { activity: 102, pane: '%2' }, false],
  ['a loss of focus, and a repaint', { output: 102 }, { activity: 102, focused: false }, false],
  ['keys in copy mode', { output: 102, isInMode: true }, { activity: 102 }, false],
])('answered by %s', ([, after, client, expected]) => {
  expect(wasAnswered('%1', moment([pane('%1')]), moment([pane('%1', after)], client))).toBe(
    expected,
  );
});

test.for([
  ['a cursor that was moving anyway', { moved: new Set(['%1']) }, { cursor: '1' }, { pane: '%2' }],
  ['the prefix key, over an animation', { at: 101_000 }, { output: 102 }, {}],
])('not answered by %s', ([, earlier, after, client]) => {
  const now = moment([pane('%1', after)], { activity: 102, ...client });
  expect(wasAnswered('%1', { ...moment([pane('%1')]), ...earlier }, now)).toBe(false);
});

test.for([
  ['a new bell', false, 90, true],
  ['an old one', true, 90, false],
  ['one that a neighbour may have rung', false, 101, false],
])('the bell of a pane: %s', ([, hasBell, output, expected]) => {
  const own = pane('%1', { hasBell: true });
  const before = { ...moment([pane('%1', { hasBell })]), at: 100_000 };
  expect(hasRung(own, before, moment([own, pane('%2', { output })]))).toBe(expected);
});
