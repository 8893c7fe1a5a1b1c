import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, needs, shows, soon, test } from '../support/test.mjs';

test('panes on a mount that hangs cost only their own values', async ({ box, skip }) => {
  needs(skip, 'root');
  skip(!fs.existsSync('/dev/fuse'), 'this kernel has no FUSE');
  const mount = box.mkdir('mount');
  box.config('[script.here]\nscope = "path"\ncommand = "echo here"');
  box.server('#{@git} #{@here}', { cwd: box.repo('repo'), start: false });
  for (let i = 0; i < 8; i++) {
    box.tmux('new-session', '-d', '-s', `stuck${i}`, '-c', box.mkdir(`mount/${i}`));
  }
  await soon(() =>
    box.tmux('list-panes', '-a', '-F', '#{pane_current_path}').match(/mount/g),
  ).toHaveLength(8);

  // A FUSE mount whose server never says a word.
  const device = fs.openSync('/dev/fuse', 'r+');
  const options = [
    '-i',
    '-n',
    '-t',
    'fuse',
    '-o',
    'fd=3,rootmode=40000,user_id=0,group_id=0',
    'hung',
    mount,
  ];
  const mounted =
    spawnSync('mount', options, { stdio: ['ignore', 'ignore', 'ignore', device] }).status === 0;
  try {
    skip(!mounted, 'this machine does not allow the mount');
    await box.statusd(['start']);
    const client = await box.attach();
    await shows(client, 'main here');
    box.git('repo', 'switch', '-c', 'next');
    await shows(client, 'next here');
    await soon(async () => (await box.statusd(['status'])).stdout).toContain(
      `the file system at ${mount} does not answer`,
    );
    expect((await box.statusd(['stop'])).status).toBe(0);
  } finally {
    fs.closeSync(device);
    if (mounted) spawnSync('umount', ['-l', mount]);
  }
});
