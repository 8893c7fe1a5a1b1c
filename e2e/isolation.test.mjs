// One feature's error never stops the others, and is reported.
import { statusOf } from './support/socket.mjs';
import { expect, soon, test } from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

test('a pane closes after a script has taken the name of its stored value', async ({ box }) => {
  const client = await running(box);
  const pane = box.tmux('split-window', '-dP', '-F', '#{pane_id}', '-t', 'main:');
  await box.statusd(['put', 'deploy', '"live"', '--pane', pane]);
  box.config('[script.deploy]\ncommand = "echo scripted"\n');
  await soon(() => box.get('deploy.value')).toBe('scripted');
  box.tmux('kill-pane', '-t', pane);
  await stillWorks(box, client);
  await stillWorks(box, client);
  expect((await statusOf(box)).failures).toEqual([]);
});

test('a feature that throws is named by status and doctor, and values go on', async ({ box }) => {
  // Only the marks feature uses a WeakSet, to remember which marks were seen.
  const preload = `const { has } = WeakSet.prototype;
    WeakSet.prototype.has = function (key) {
      if (key?.text === 'poison') throw new Error('broken inside');
      return has.call(this, key);
    };`;
  box.env.NODE_OPTIONS = `--require ${box.write('break.cjs', preload)}`;
  const client = await running(box);
  const daemons = box.daemons();
  await box.statusd(['mark', 'done', 'poison', '--pane', '%0']);
  await soon(async () => (await statusOf(box)).failures).toMatchObject([
    { feature: 'marks', message: 'broken inside' },
  ]);
  expect(await box.statusd(['doctor'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/FAIL feature +marks: broken inside/),
  });
  await stillWorks(box, client);
  expect(box.daemons()).toEqual(daemons);
});
