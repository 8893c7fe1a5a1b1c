import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  layoutOf,
  learnTemplate,
  variantsOf,
} from '../../../../../src/features/jobs/built-in/template';

const LOAD = '0.00 0.00 0.00 1/100 4242';
const MEMORY = 'Mem: 16000 4000 2000';
const run = (code, input) =>
  execFileSync('sh', ['-c', code], {
    input: `${input}\n`,
    encoding: 'utf8',
    env: { PATH: process.env.PATH },
  }).trimEnd();
const learn = (code, input) =>
  learnTemplate(
    [input, ...variantsOf(input)].map((one) => ({ input: one, output: run(code, one) })),
    code,
  );

test.for([
  ["cut -d' ' -f2", LOAD, '1.25 3.50 7.75 2/345 9999'],
  [`awk '{print "load 15: " $3, $1}'`, LOAD, '1.25 3.50 7.75 2/345 9999'],
  ['cut -c1-3', LOAD, '1.29 3.50 7.75 2/345 9999'],
  [`awk '{printf "%.1f%%", $3 / $2 * 100}'`, MEMORY, 'Mem: 31000 9999 1234'],
  [`awk '{printf "%d of %d", ($2 - $4) / 1024, $2 / 1024}'`, MEMORY, 'Mem: 31000 9999 1234'],
  [`awk '{print $1 / 1000}'`, '45000', '51250'],
])('%s is learned, even from an input whose numbers are equal', ([code, input, other]) => {
  expect(learn(code, input)(other)).toBe(run(code, other));
});

test.for([
  [`awk '{print ($1 > 2 ? "high" : "low")}'`, 'it chooses a word by the number'],
  [`awk '{print $1 * $2 + $3}'`, 'its formula is unknown'],
  [`awk '{print int($1 / 86400) "d"}'`, 'its number is 0 only while the input is small'],
  [`awk '{print 6 * 7}'`, 'its number comes from elsewhere'],
])('%s is not learned: %s', ([code]) => {
  expect(learn(code, LOAD)).toBeUndefined();
});

test('variants keep the layout of their input', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'019. a:') }), (input) => {
      expect(variantsOf(input).map(layoutOf)).toEqual(Array(5).fill(layoutOf(input)));
    }),
  );
});
