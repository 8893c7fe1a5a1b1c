// Compares what the reader says of generated scripts with what they do when they are run.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { scripts } from '../../../../../e2e/support/job-scripts.mjs';
import { readAwk } from '../../../../../src/features/jobs/shell/programs/awk';
import { readSed } from '../../../../../src/features/jobs/shell/programs/sed';
import { readJob } from '../../../../../src/features/jobs/shell/read-job';
import { createSystem } from '../../../../../streams/system/system';
import { expect, test } from '../../../../support/harness.mjs';

const FILES = ['home/one', 'home/two', 'home/dir/one', 'start/one'];

function reset(box) {
  for (const folder of ['home', 'start']) {
    fs.rmSync(box.path(folder), { recursive: true, force: true });
  }
  for (const name of FILES) box.write(name, `${name} 1\n`);
}
const contents = (box) =>
  ['home', 'start'].flatMap((folder) =>
    fs
      .readdirSync(box.path(folder), { recursive: true, withFileTypes: true })
      .map((one) => [
        one.name,
        one.isFile() && box.read(`${one.parentPath ?? one.path}/${one.name}`),
      ]),
  );

test('a script that is accepted changes no file, and reads only those that were found', async ({
  box,
}) => {
  const { files } = createSystem(box.env, () => {});
  const directory = box.path('start');
  let accepted = 0;
  for (const { shell, body } of fc.sample(scripts, 200)) {
    reset(box);
    const command = box.write('script', `#!/bin/${shell}\n${body}\n`, 0o755);
    const { obstacle, inputs, meters } = await readJob({ command, directory }, files, box.env);
    if (obstacle || meters.length > 0) continue;
    accepted++;
    const run = () => spawnSync(command, { cwd: directory, env: box.env, encoding: 'utf8' }).stdout;
    const [before, output] = [contents(box), run()];
    expect(contents(box), body).toEqual(before);
    const others = FILES.filter((name) => !inputs.some(({ path }) => path === box.path(name)));
    for (const name of others) box.write(name, 'changed 2\n');
    expect(run(), body).toBe(output);
  }
  expect(accepted).toBeGreaterThan(40);
});

const programsOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((all) => all.join(''));

test.for([
  [
    'sed',
    readSed,
    [
      's/a/b/',
      's|[|]|x|',
      's/[/]',
      'y/a/b/',
      '/a/',
      '1',
      'p',
      'g',
      ';',
      '\n',
      '{',
      '}',
      '/',
      '\\',
      'w out',
      'e touch out',
      'a ',
      ' ',
      '!',
    ],
  ],
  [
    'awk',
    readAwk,
    [
      '{print $1',
      '{printf("%s",1)',
      '{x=1',
      '}',
      ' > "out"',
      ' >> f',
      ' | "touch out"',
      '/',
      '"',
      '(',
      ')',
      '/[/]/',
      ';f="out";',
      ',\n',
      '#',
      '\n',
      'system("touch out")',
    ],
  ],
])('no %s program that is accepted writes a file', ([program, read, pieces], { box }) => {
  const accepted = [...new Set(fc.sample(programsOf(pieces), 4000))].filter(read).slice(0, 250);
  expect(accepted.length).toBeGreaterThan(50);
  const cwd = box.mkdir('empty');
  for (const text of accepted) {
    spawnSync(program, [text], { cwd, input: 'a/b\n' });
    expect(fs.readdirSync(cwd), text).toEqual([]);
  }
});

test.for([
  [readSed, 's/.*load average: //', false],
  [readSed, '/^$/d; s/\\([0-9]\\{2\\}\\)/\\1/g', false],
  [readSed, 's/^0//', true],
  [readAwk, 'int($1/100){print "HOT"}', true],
  [readAwk, 'NR==2{printf "%.1f%%", $3/$2*100}', false],
  [readAwk, '$1=="Mem:" {gsub(/i/,""); print $3 "/" $2}', false],
  [readAwk, '{print ($1 > 2 ? "high" : "low")}', true],
])('%#: %s %j can branch on a number: %s', ([read, program, canBranch]) => {
  expect(read(program)).toMatchObject({ canBranch });
});
