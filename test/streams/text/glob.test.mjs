import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob } from '../../../streams/text/glob';

/** Each piece of a glob, with a regular expression that means the same. */
const PIECES = [
  ['a', 'a'],
  ['/', '/'],
  ['é', 'é'],
  ['(', '\\('],
  ['*', '.*'],
  ['?', '.'],
  ['\\*', '\\*'],
  ['[a-b]', '[ab]'],
  ['[!a]', '[^a]'],
  ['{a,b*}', '(?:a|b.*)'],
  ['{,a{b,/}}', '(?:|a[b/])'],
];

test('it agrees with a regular expression', () => {
  let matched = 0;
  const texts = fc.string({ unit: fc.constantFrom(...'ab/é(*'), maxLength: 5 });
  const property = fc.property(
    fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }),
    texts,
    (pieces, text) => {
      const [glob, source] = [0, 1].map((side) => pieces.map((piece) => piece[side]).join(''));
      const expected = new RegExp(`^${source}$`, 'u').test(text);
      matched += expected;
      return matchesGlob(glob, text) === expected;
    },
  );
  fc.assert(property, { numRuns: 5000 });
  expect(matched).toBeGreaterThan(100);
});

test('a pattern that would make a regular expression backtrack, or a parser overflow, just fails to match', () => {
  expect(matchesGlob(`${'*a'.repeat(200)}b`, 'a'.repeat(255))).toBe(false);
  expect(matchesGlob('{'.repeat(100_000), 'a')).toBe(false);
});
