import { needs } from '../../../../e2e/support/needs.mjs';
import { variableName } from '../../../../src/cli/output/shell-names';
import { expect, test } from '../../../support/harness.mjs';

test.for([
  ['bash', ['--norc', '-c', 'compgen -v']],
  ['zsh', ['-fc', 'zmodload zsh/parameter; print -l ${(k)parameters}']],
])('no variable of %s itself can be assigned', async ([shell, args], { box, skip }) => {
  needs(skip, shell);
  const { stdout } = await box.run('env', ['-i', `PATH=${box.env.PATH}`, shell, ...args]);
  const names = stdout.match(/^\w+$/gm);
  expect(names).toContain('PATH');
  expect(names.filter((name) => variableName(name) === name)).toEqual([]);
});

test('other names stay as they are', () => {
  expect(['branch', 'state', 'URL', 'a-b', 'status'].map(variableName)).toEqual([
    'branch',
    'state',
    'URL',
    'a_b',
    'statusd_status',
  ]);
});
