import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDuration } from '../../../streams/text/duration';
import { bar, gradient, humanBytes, humanDuration } from '../../../streams/text/numbers';
import { shorten } from '../../../streams/text/printable';

test('the hue goes from 120 at idle to 0 at full load', () => {
  expect([0, 25, 50, 75, 100, 140].map(gradient)).toEqual([
    '#00ff00',
    '#80ff00',
    '#ffff00',
    '#ff8000',
    '#ff0000',
    '#ff0000',
  ]);
});

test('sizes take at most four characters', () => {
  expect([0, 999, 1000, 1536, 10_200, 16 * 2 ** 30].map(humanBytes)).toEqual([
    '0B',
    '999B',
    '1.0K',
    '1.5K',
    '10K',
    '16G',
  ]);
  fc.assert(fc.property(fc.maxSafeNat(), (bytes) => humanBytes(bytes).length <= 4));
});

test('bars and durations', () => {
  expect([bar(0), bar(34), bar(100)]).toEqual(['░░░░░░░░░░', '███░░░░░░░', '██████████']);
  expect([59, 3900, 273_600].map(humanDuration)).toEqual(['0m', '1h 05m', '3d 4h']);
});

test('durations are read in every written form', () => {
  expect([2, '2', '2s', '500ms', '1m', 0.5, '1h30m', ' 1.5 s '].map(parseDuration)).toEqual([
    2000, 2000, 2000, 500, 60_000, 500, 5_400_000, 1500,
  ]);
  expect(['', '-1', '1M', '1,5s', 's', '2 sec', '25d', NaN, Infinity].map(parseDuration)).toEqual(
    Array(9).fill(undefined),
  );
  fc.assert(
    fc.property(
      fc.nat(999),
      fc.nat(999),
      (m, ms) => parseDuration(`${m}m${ms}ms`) === m * 60_000 + ms,
    ),
  );
});

test.for([
  ['語'.repeat(30), 24, `${'語'.repeat(11)}…`],
  ['語'.repeat(12), 24, '語'.repeat(12)],
  ['e\u0301'.repeat(5), 4, `${'e\u0301'.repeat(3)}…`],
  ['ab👩‍👩‍👧🇯🇵cd', 6, 'ab👩‍👩‍👧…'],
  ['abcde', 4, 'abc…'],
])('%s in %d cells', ([text, cells, short]) => expect(shorten(text, cells)).toBe(short));
