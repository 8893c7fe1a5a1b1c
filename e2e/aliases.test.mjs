import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';

/** Makes every command's name and short name record that it was used, and do nothing else. */
function aliasEverything(box) {
  const names = box
    .tmux('list-commands', '-F', '#{command_list_name} #{command_list_alias}')
    .split(/\s+/)
    .filter(Boolean);
  const lines = names.map(
    (name) => `set -sa command-alias '${name}=set -ga @aliased " ${name}" ; display -p'`,
  );
  box.tmux('source-file', box.write('aliases.conf', `${lines.join('\n')}\n`));
}

test.for(['plain', 'control', 'guest', 'own'])(
  "on a %s link, the user's command aliases change nothing that statusd does",
  async (link, { box }) => {
    box.useLink(link, 'quiet = true\n');
    box.server('#<@git_branch> #{@n_value} #{@mark_state}', {
      cwd: box.repo('repo'),
      start: false,
    });
    const client = await box.attach();
    aliasEverything(box);
    expect((await box.statusd(['start'])).status).toBe(0);
    await box.statusd(['put', 'n', '7']);
    await box.statusd(['mark', 'waiting', '--pane', '%0']);
    await shows(client, 'main 7 waiting');
    client.type(`cd ${box.repo('second', { branch: 'second' })}\r`);
    await shows(client, 'second 7 waiting');
    expect((await box.statusd(['doctor'])).stdout).toMatch(/ok +link/);

    box.tmux('detach-cl', '-t', client.name);
    await soon(async () => (await statusOf(box)).link.state).toBe('parked');
    await box.statusd(['stop']);
    await soon(() => box.links()).toEqual([]);
    expect(box.tmux('show-opt', '-gqv', '@aliased')).toBe('');
  },
);

test('kill-server ends the link before the server, and stop removes the alias for that', async ({
  box,
}) => {
  box.server('#{@cpu_cores}');
  await box.attach();
  const aliases = () => box.tmux('show', '-s', 'command-alias');
  await soon(aliases).toContain('kill-server=');
  await box.statusd(['stop']);
  expect(aliases()).not.toContain('kill-server=');

  await box.statusd(['start']);
  await soon(aliases).toContain('kill-server=');
  // This holds the server up just before its last step, to show what is still connected by then.
  const held = box
    .tmux('show', '-sv', 'command-alias[7419]')
    .replace(/kill-serv$/, 'wait-for go ; $&');
  box.tmux('set', '-s', 'command-alias[7419]', held);
  const killing = box.run('tmux', ['-S', box.socket, 'kill-server']);
  await soon(() => box.links()).toEqual([]);
  expect(box.serverRuns()).toBe(true);
  box.tmux('wait-for', '-S', 'go');
  await killing;
  await soon(() => [box.serverRuns(), box.daemons()]).toEqual([false, []]);
});

test("the user's own alias for kill-server is the only one, whenever it is set", async ({
  box,
}) => {
  box.server('#{@cpu_cores}');
  const aliases = () => box.tmux('show', '-s', 'command-alias').match(/kill-server=.*/g);
  await soon(aliases).toHaveLength(1);
  box.tmux('set', '-s', 'command-alias[9000]', 'kill-server=set -g @spared 1');
  for (const command of ['start', 'restart']) {
    await box.statusd([command]);
    await soon(aliases).toEqual(['kill-server=set -g @spared 1"']);
  }
  box.tmux('kill-server');
  expect(box.option('@spared')).toBe('1');
});
