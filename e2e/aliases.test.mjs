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
