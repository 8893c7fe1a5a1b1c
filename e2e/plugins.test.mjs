import { createServer } from 'node:net';
import { expect, shows, soon, test, until } from './support/test.mjs';

/** As tmux-continuum does: once, and not while another server runs, it puts its job before status-right. */
function continuum(box) {
  const folder = 'home/.tmux/plugins/tmux-continuum';
  const job = `#(${box.script(`${folder}/scripts/continuum_save.sh`, 'echo >> ~/saves')})`;
  const plugin = box.script(
    `${folder}/continuum.tmux`,
    `tmux set -g @continuum-save-last-timestamp 1 \\; set -g @resurrect-save-script-path /save
     [ -e ~/another-server ] && exit
     line=$(tmux show -gv status-right)
     case $line in *'${job}'*) ;; *) tmux set -g status-right '${job}'"$line" ;; esac`,
  );
  return { job, line: `run ${plugin}\n` };
}

async function saves(box, { job }) {
  await until(() => box.pids(/statusd(.js)? start/).length === 0);
  expect(box.option('status-right').split(job)).toHaveLength(2);
  const count = box.lines('home/saves').length;
  await until(() => (box.tmux('refresh-client', '-S'), box.lines('home/saves').length > count));
}
const troubles = async (box) => (await box.statusd(['doctor'])).stdout.match(/^FAIL.*/gm);

test.for([
  ['minimal', 'before'],
  ['developer', 'after'],
])(
  'the preset %s keeps the job and hook of a plugin that loads %s it, also after a reload',
  async ([preset, order], { box }) => {
    const plugin = continuum(box);
    const own = `set -g status-right '#(echo old)'\nset-hook -g after-new-window 'set -g @hooked 1'\n`;
    const path = box.write('home/.tmux.conf', own + (order === 'before' ? plugin.line : ''));
    await box.statusd(['setup', '--yes', '--preset', preset]);
    if (order === 'after') box.write(path, box.read(path) + plugin.line);
    const client = await box.attach(['new']);
    await shows(client, /CPU/);
    await saves(box, plugin);
    const line = box.option('status-right');
    box.tmux('source-file', path);
    await saves(box, plugin);
    box.tmux('new-window', '-d');
    expect([box.option('status-right'), box.option('@hooked'), await troubles(box)]).toEqual([
      line,
      '1',
      null,
    ]);
    expect(client.status()).not.toContain('old');
  },
);

test('a change of preset and an undo keep the job, even where the plugin would not add it again', async ({
  box,
}) => {
  const plugin = continuum(box);
  box.write('home/.tmux.conf', plugin.line);
  await box.attach(['new']);
  await soon(() => box.option('status-right')).toContain(plugin.job);
  box.write('home/another-server', '');
  for (const args of [['--preset', 'developer'], ['--preset', 'minimal'], ['--undo']]) {
    await box.statusd(['setup', '--yes', ...args]);
    await saves(box, plugin);
  }
});

test('doctor reports a continuum that cannot save', async ({ box }) => {
  const plugin = continuum(box);
  box.server('#{@cpu}', { conf: `${plugin.line}set -g status-right '#{@cpu}'` });
  await shows(await box.attach(), /CPU/);
  expect(await troubles(box)).toEqual([
    expect.stringMatching(/cannot save: its job is not in status-right/),
  ]);
  box.tmux('set', '-ga', 'status-right', plugin.job, ';', 'set', '-g', 'status', 'off');
  expect(await troubles(box)).toEqual([expect.stringContaining('set -g status on')]);
});

test('@statusd-preset gives a preset, after a reload too, and a wrong name is reported', async ({
  box,
}) => {
  const plugin = continuum(box);
  box.server('own', { conf: `set -g @statusd-preset developer\n${plugin.line}` });
  const client = await box.attach();
  await shows(client, /CPU +\d+%.* MEM/);
  box.tmux('source-file', box.path('tmux.conf'));
  await saves(box, plugin);
  box.tmux('set', '-g', '@statusd-preset', 'fancy');
  expect(await troubles(box)).toEqual([expect.stringMatching(/@statusd-preset: .*developer/)]);
});

test('a comment on oh-my-tmux does not send the block to a file that nothing loads', async ({
  box,
}) => {
  box.write(
    'home/.tmux.conf',
    '# after https://github.com/gpakosz/.tmux and its TMUX_CONF_LOCAL\n',
  );
  await box.statusd(['setup', '--yes']);
  expect(box.read('home/.tmux.conf.local')).toBeUndefined();
  await shows(await box.attach(['new']), /CPU/);
});

test.for([
  ['a command that tmux does not know', 'frobnicate\n', /refuses the whole.*frobnicate/],
  ['an open quote', 'set -g @x "\n', /refuses the whole|does not reach/],
])(
  'after %s, setup says that the block will not take effect',
  async ([, text, reason], { box }) => {
    box.write('home/.tmux.conf', text);
    expect(await box.statusd(['setup', '--yes'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(reason),
    });
  },
);

test('a server that hangs up on this version of tmux is not called absent', async ({
  box,
  onTestFinished,
}) => {
  // As tmux 3.7 does to a client of 3.3.
  const server = createServer((socket) =>
    socket.on('error', () => {}).once('data', () => socket.end()),
  ).listen(box.socket);
  onTestFinished(() => server.close());
  for (const args of [['start'], ['setup', '--yes'], ['doctor']]) {
    const { stdout, stderr } = await box.statusd(args);
    expect(stdout + stderr).toMatch(/is version \S+, and the tmux server on \S+ runs another/);
  }
  expect(box.read('home/.tmux.conf')).toBeUndefined();
});
