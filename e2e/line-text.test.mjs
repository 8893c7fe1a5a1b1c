import { shows, test } from './support/test.mjs';

test('a character with no width, or half of one, does not hang tmux', async ({ box }) => {
  const cwd = box.repo('dir-🩷-end', { branch: 'fix-🩷-end' });
  const half = box.script('half', String.raw`printf 'cut\342\234 off\n'`);
  const conf = `set -g @statusd-theme nord\nset -g @statusd-right 'path git #(${half})'`;
  box.server('', { conf, cwd });
  await shows(await box.attach(), /dir-.*-end .*GIT fix-.*-end .*cut off$/);
});
