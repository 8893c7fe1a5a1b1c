import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { needs } from '../../../../e2e/support/needs.mjs';
import { fileNameOf } from '../../../../src/cli/cache/entry';
import { FORMATS, render } from '../../../../src/cli/output/formats';
import { fishQuote, shellQuote } from '../../../../streams/text/shell-quote';
import { withBlock, withoutBlock } from '../../../../src/cli/setup/block';
import { jobsIn } from '../../../../src/tmux/demand/jobs';

const text = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((all) => all.join(''));
const print = (data, format) =>
  render({ data, age_ms: 0, stale: false }, [['v', data]], { format, template: '{v}' }).join('\n');

test.for([
  ['sh', shellQuote],
  ['fish', fishQuote],
])('%s reads a quoted word back as it was', ([shell, quote], { skip }) => {
  needs(skip, shell);
  const words = fc.sample(text(...'\'"\\$`;*~ \n=é#!', '$(x)'), 200);
  const script = `printf '%s\\0' ${words.map(quote).join(' ')}`;
  const env = { PATH: process.env.PATH, HOME: '/dev/null', LANG: 'C.UTF-8' };
  const output = execFileSync(shell, [...(shell === 'fish' ? ['--no-config'] : []), '-c', script], {
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(output.split('\0').slice(0, -1)).toEqual(words);
});

test('no format lets an escape through', () =>
  fc.assert(
    fc.property(
      text(...'a\x1b\x9b\x07\r"', '[2J'),
      fc.constantFrom(...Object.values(FORMATS)),
      fc.boolean(),
      (value, format, nested) => !/[\x1b\x9b\x07\r]/.test(print(nested ? [value] : value, format)),
    ),
  ));

test('a text cell is quoted, and never a formula', () => {
  expect(
    ['=1+1', '@x', '-x', ' +1', '-5', -5, 'a"b', 'a\nb'].map((value) => print(value, 'csv')),
  ).toEqual(["'=1+1", "'@x", "'-x", "' +1", '-5', '-5', '"a""b"', '"a\nb"']);
  expect(['=a\tb', '"=x'].map((value) => print(value, 'tsv'))).toEqual(["'=a b", '"""=x"']);
});

test('a field with any name is a plain variable in sh', () => {
  expect(
    render(
      { data: {} },
      [
        ['$(x); 1', 'v'],
        ['9', 1],
      ],
      { format: 'sh' },
    ),
  ).toEqual(['__x___1=v', '_9=1']);
});

test('a cache key is one name inside the folder', () =>
  fc.assert(
    fc.property(
      text('.', '..', '/', 'a', 'é'.repeat(60)).filter(Boolean),
      (key) =>
        /^(?!\.\.?$)[^/]+$/.test(fileNameOf(key)) && Buffer.byteLength(fileNameOf(key)) < 240,
    ),
  ));

test('adding and removing the block gives back any file', () =>
  fc.assert(
    fc.property(
      fc.option(text('a', '\n', '\r\n', '$&', '# EOF', 'tmux_conf_'), { nil: undefined }),
      (file) => withoutBlock(withBlock(withBlock(file, 'one\n'), '$1\n')) === file,
    ),
  ));

test('jobs are found with their brackets', () => {
  expect(jobsIn('#(a $(b) c) ##(no) #{x}#(d)').map(({ command }) => command)).toEqual([
    'a $(b) c',
    'd',
  ]);
});
