import { CLI } from './support/sandbox.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const [UP, DOWN, ENTER, ESCAPE, CTRL_C] = ['\x1b[A', '\x1b[B', '\r', '\x1b', '\x03'];
const OWN =
  "set -as terminal-features ,xterm*:RGB\nset -g default-command 'exec sh'\nset -g status-right own\nbind a kill-pane\n";
const everything = (box) => [
  box.tmux(...'show -s ; show -g ; show -gw ; showenv -gh ; list-keys -T prefix'.split(' ')),
  box.read('home/.tmux.conf'),
  box.read('home/.bashrc'),
];

/** Runs `statusd setup` on a terminal. `answer` waits for a question, and then presses keys. */
function guided(box) {
  const screen = box.terminal(CLI, ['-S', box.socket, 'setup'], {
    rows: 60,
    env: { SHELL: '/bin/bash' },
  });
  async function answer(question, ...keys) {
    await soon(() => screen.text()).toMatch(
      new RegExp(`${question}.*\\n(> |  )[^]*Escape cancels`),
    );
    for (const key of keys) screen.type(key);
  }
  return { screen, answer };
}

async function inTmux(box, more = '') {
  box.tmux('-f', box.write('home/.tmux.conf', OWN + more), 'new', '-ds', 'main', '-n', 'w');
  const client = await box.attach();
  return { client, bar: () => client.cells()[50].bg };
}

test('each theme and tab style shows in the status line, and the choices go into the block', async ({
  box,
}) => {
  const { client, bar } = await inTmux(box);
  const before = everything(box);
  const { screen, answer } = guided(box);
  await answer('Which status line', ENTER);
  await answer('a clock and a folder', DOWN, ENTER);
  await answer('Which theme');
  await soon(bar).toBe(0x181825);
  await answer('Which theme', DOWN, DOWN, UP);
  await soon(bar).toBe(0x1e2030);
  await answer('Which theme', ENTER);
  await answer('Which tabs', DOWN);
  await shows(client, /\ue0b6w {2}0\ue0b4/);
  expect(box.read('home/.tmux.conf')).toBe(OWN);
  await answer('Which tabs', ENTER);
  await answer('What should a tab say', DOWN, ENTER);
  await answer('the prefix and A', ENTER);
  await answer('hook to bash', ENTER);
  await answer('Add it', ENTER);
  expect(await screen.exited).toBe(0);

  expect(
    box
      .read('home/.tmux.conf')
      .match(/(?<=@statusd-)(?!right).*/g)
      .sort(),
  ).toEqual([
    'separator round',
    'tabs-number right',
    'tabs-style two-tone',
    'theme catppuccin-macchiato',
  ]);
  expect(box.read('home/.bashrc')).toContain('hook.bash');
  await shows(client, /\ue0b6w {2}0\ue0b4/);
  client.type('\x02A');
  await soon(() => client.text()).toMatch(/nothing needs you/i);
  await box.statusd(['setup', '--undo']);
  expect(everything(box).slice(0, 2)).toEqual(before.slice(0, 2));
});

test.for([
  ['Escape among the themes', 2, ESCAPE],
  ['Ctrl-C at the last question', 7, CTRL_C],
  ['a closed terminal', 3, undefined],
])('%s leaves everything as it was', async ([, answered, key], { box }) => {
  const { client } = await inTmux(box);
  const before = everything(box);
  const { screen, answer } = guided(box);
  const questions = [
    'status line',
    'folder',
    'theme',
    'tabs',
    'tab say',
    'prefix',
    'hook',
    'Add it',
  ];
  for (const question of questions.slice(0, answered)) await answer(question, ENTER);
  await answer(questions[answered]);
  await shows(client, /\ue0b6/);
  if (key) screen.type(key);
  else screen.child.kill('SIGHUP');
  expect(await screen.exited).toBe(1);
  await until(() => box.daemons().length === 0);
  expect(everything(box)).toEqual(before);
  await shows(client, /own$/);
});

test('cancelling gives a theme that was there back', async ({ box }) => {
  const { bar } = await inTmux(box, "set -g @statusd-theme nord\nrun -b 'statusd start'\n");
  await soon(bar).toBe(0x2e3440);
  const { screen, answer } = guided(box);
  await answer('status line', ENTER);
  await answer('folder', ENTER);
  await answer('theme', DOWN);
  await soon(bar).toBe(0x21252b);
  screen.type(ESCAPE);
  await screen.exited;
  await soon(bar).toBe(0x2e3440);
  expect(box.tmux('show', '-g').match(/^@statusd-.*/gm)).toEqual(['@statusd-theme nord']);
});

test('with no server, keeping the line adds only adoption', async ({ box }) => {
  const { screen, answer } = guided(box);
  await answer('status line', DOWN, ENTER);
  await answer('prefix', DOWN, ENTER);
  await answer('hook', DOWN, ENTER);
  await answer('Add it', ENTER);
  expect(await screen.exited).toBe(0);
  expect(box.read('home/.tmux.conf').match(/^(set|bind).*/gm)).toEqual([
    'set -g @statusd-adopt on',
    'set -g @statusd-quiet on',
  ]);
});

test('--icons goes into the block, and into the samples', async ({ box }) => {
  expect((await box.statusd(['setup', '--theme', 'nord', '--icons', '--print'])).stdout).toContain(
    '@statusd-icons nerd\n',
  );
  expect((await box.statusd(['themes', 'nord', '--icons'])).stdout).toContain('\ue725 main');
});
