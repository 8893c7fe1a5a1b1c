import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../../src/cli/expression';

const VALUES = {
  'git.branch': 'main',
  'git.dirty': false,
  'git.ahead': null,
  'todo.value': '12',
  'x.a-b': 2,
};
const value = (source) =>
  evaluate(source, async (key) => {
    if (!Object.hasOwn(VALUES, key)) throw new Error(`unknown key ${key}`);
    return VALUES[key];
  });

test.for([
  ['git.branch + " " + git.dirty', 'main false'],
  ['1 + 2 * -x["a-b"] % 3', 0],
  ['todo.value > 9 && todo.value == 12', true],
  ['git.ahead > 0', false],
  ['git.ahead + 1', null],
  ['git.ahead ?? 0', 0],
  ['!git.dirty ? "a" < "b" : nothing.here', true],
  [Array(5000).fill('1').join('+'), 5000],
  [`${'('.repeat(64)}1${')'.repeat(64)}`, 1],
])('case %#', async ([source, expected]) => expect(await value(source)).toBe(expected));

test.for([
  ['process.exit(1)', 'expected one expression'],
  ['"".constructor', 'expected a key'],
  ['git.branch.length', 'expected a key'],
  ['constructor', 'unknown key'],
  ['1; 2', 'expected one expression'],
  ['1 +', 'cannot parse'],
  ['1 / 0', 'not a finite number'],
  ['git.branch * 2', '"main" is not a number'],
  ['1 | 2', 'not supported'],
  [`${'('.repeat(65)}1${')'.repeat(65)}`, 'limit of 64'],
  [`${'!'.repeat(100_000)}1`, 'limit of 64'],
])('refusal %#', async ([source, message]) => await expect(value(source)).rejects.toThrow(message));

test('arithmetic agrees with a tree evaluated directly', () => {
  const operators = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.nat(9).map((n) => [`${n}`, n]),
      fc
        .tuple(tie('tree'), fc.constantFrom(...Object.keys(operators)), tie('tree'))
        .map(([a, op, b]) => [`(${a[0]} ${op} ${b[0]})`, operators[op](a[1], b[1])]),
    ),
  }));
  return fc.assert(
    fc.asyncProperty(tree, async ([source, expected]) => (await value(source)) === expected),
  );
});
