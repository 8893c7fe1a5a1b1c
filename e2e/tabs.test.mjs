import fs from 'node:fs';
import { iconOf } from '../streams/providers/program/icons';
import { contrast } from '../streams/text/colors';
import { painted } from './support/painted.mjs';
import { records } from './support/socket.mjs';
import { expect, needs, shows, soon, test, until } from './support/test.mjs';
import { resized, themedServer } from './support/themed.mjs';

const TABS_ALONE = 'left = []\nright = []\n';
const open = (box, ...names) => names.forEach((name) => box.tmux('new-window', '-d', '-n', name));

test.for([
  ['number = "right"', 'w 0  b 1  c 2'],
  ['number = "none"\nstyle = "text"\ndivider = "•"', 'w • b • c'],
  ['style = "two-tone"', '0  w   1  b   2  c'],
  ['style = "two-tone"\nnumber = "right"', 'w  0   b  1   c  2'],
  ['text = "#W/#{window_panes}"\ncurrent_text = "#[fg=red]>#W, 100%%"', '0 >w, 100%  1 b/1  2 c/1'],
])('%j draws %j', async ([keys, line], { box }) => {
  const client = await themedServer(box, `${TABS_ALONE}[tabs]\n${keys}`);
  open(box, 'b', 'c');
  await soon(() => client.status()).toBe(line);
});

test.for([
  ['round', 'style = "two-tone"\nnumber = "right"\nicons = true'],
  ['arrow', 'style = "two-tone"\nnumber = "none"\ntext = "#[bold]#W #{@git_branch}"'],
  ['plain', 'style = "text"\nnumber = "none"\ndivider = " | "'],
])(
  'with the separator %s and %j, no width cuts off a tab or an alarm',
  async ([separator, keys], { box }) => {
    const config = `separator = "${separator}"\nright = ["marks", "time"]\n[tabs]\n${keys}`;
    const client = await themedServer(box, config, { cwd: box.repo('repo'), cols: 200 });
    open(box, 'a-long-name-for-a-window', '漢字漢字', 'logs', '#[fg=red]hot');
    await box.statusd(['mark', 'failed', '--pane', '%3']);
    await shows(client, /a-long-name-for-a-window.*hot.*✗1/);
    for (let cols = 130; cols >= 34; cols -= 3) {
      await resized(box, client, cols);
      await shows(client, /^[^<>]*w[^<>]*✗[^<>]*PANES +✗1[^<>]*$/);
    }
  },
);

test("each tab can show its own window's branch", async ({ box }) => {
  const client = await themedServer(box, `${TABS_ALONE}[tabs]\ntext = "#W #{@git_branch}"`, {
    cwd: box.repo('one'),
  });
  box.tmux('new-window', '-d', '-n', 'b', '-c', box.repo('two', { branch: 'a#b' }));
  await shows(client, /^0 w main +1 b a#b$/);
  box.git('two', 'switch', '-c', 'next');
  await shows(client, /1 b next$/);
});

test("a colour in a window's name is drawn, on the tab's background; any other style is text", async ({
  box,
}) => {
  const client = await themedServer(box, TABS_ALONE);
  open(box, 'b', 'c');
  const names = ['#[fg=#FF0000]hot#[default] db', '#[fg=red]warm#[default] app', '#[range=left]x'];
  names.forEach((name, i) =>
    box.tmux('setenv', '-g', 'NAME', name, ';', 'rename-window', '-t', `:${i}`, '#{NAME}'),
  );
  await shows(client, /^0 hot db +1 warm app +2 #\[range=left\]x$/);
  const [number, hot, db, other, warm, app] = ['0', 'hot', 'db', '1', 'warm', 'app'].map((word) =>
    client.styleOf(word),
  );
  expect([hot.fg, hot.bg, warm.fg, warm.bg]).toEqual([0xff0000, number.bg, 1, other.bg]);
  expect([db.fg, db.bg, app.fg, app.bg]).toEqual([number.fg, number.bg, other.fg, other.bg]);
  expect([other.fg, other.bg]).toEqual([0x81a1c1, 0x2e3440]);
});

test('a marked pane has a sign, and two round tabs with signs do not touch', async ({ box }) => {
  const client = await themedServer(box, `separator = "round"\n${TABS_ALONE}`);
  open(box, 'b', 'c');
  box.tmux('select-pane', '-m', '-t', '%1');
  await box.statusd(['mark', 'waiting', '--pane', '%2']);
  await shows(client, /\ue0b4 +\ue0b61 b \[M\]\ue0b4 +\ue0b62 c \?\ue0b4$/);
});

test('a client without UTF-8 gets signs that it can tell apart', async ({ box }) => {
  await themedServer(box, TABS_ALONE);
  open(box, 'b', 'c');
  await box.statusd(['mark', 'done', '--pane', '%1']);
  await box.statusd(['mark', 'failed', '--pane', '%2']);
  const client = box.terminal('tmux', ['-S', box.socket, 'attach'], { env: { LANG: 'C' } });
  await shows(client, /1 b \+ +2 c x$/);
});

test('a client with 8 colours can read the other tabs of a light theme', async ({ box }) => {
  const usual = await themedServer(box, TABS_ALONE, {
    conf: 'set -g @statusd-theme rose-pine-dawn',
  });
  open(box, 'other');
  const client = box.terminal('env', ['TERM=screen', 'tmux', '-u', '-S', box.socket, 'attach']);
  await shows(client, /1 other/);
  const letters = () => painted(client).filter(({ text }) => text !== ' ');
  await soon(() => letters().filter(({ fg, bg }) => contrast(fg, bg) < 3)).toEqual([]);
  await shows(usual, /1 other/);
  expect(usual.styleOf('other').bg).toBe(0xf2e9e1);
});

test('smart names show the project, the program or the host, and what tells two apart', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const shop = box.repo('shop');
  const client = await themedServer(box, `${TABS_ALONE}[tabs]\nnames = "smart"`, {
    cwd: box.mkdir('shop/src'),
    name: '',
  });
  await shows(client, /^0 shop$/);
  box.tmux('new-window', '-d', '-c', box.repo('copy/shop', { branch: 'fix' }));
  box.write('node_modules/@google/gemini-cli/index.js', 'setInterval(() => {}, 1e6)');
  box.tmux(
    'new-window',
    '-d',
    '-c',
    shop,
    `exec node ${box.path('node_modules/@google/gemini-cli/index.js')}`,
  );
  fs.copyFileSync('/bin/sh', box.write('tools/ssh', '', 0o755));
  box.write('shop/db1', 'read line');
  box.tmux('new-window', '-d', '-c', shop, `exec ${box.path('tools/ssh')} db1`);
  open(box, 'mine');
  await shows(client, /^0 shop main +1 shop fix +2 gemini +3 db1 +4 mine$/);
  expect(box.tmux('list-windows', '-F', '#W')).not.toMatch(/shop|gemini|db1/);
  box.tmux('rename-window', '-t', ':2', 'chosen');
  await shows(client, /2 chosen/);
});

test('a tab follows a command that lasts, with its icon, but not one that runs for a second', async ({
  box,
}) => {
  const config = `publish = ["program_name"]\n${TABS_ALONE}[tabs]\nnames = "smart"\nicons = true\nprograms = { cat = "C" }`;
  const client = await themedServer(box, config, { cwd: box.mkdir('shop'), name: '' });
  const shell = `0 ${iconOf(['sh'])} shop`;
  await soon(() => client.status()).toBe(shell);
  const seen = await records(box);
  client.type('for i in 1 2 3; do sleep 0.8; read -r line; done; cat\r');
  for (let i = 0; i < 3; i++) {
    await until(() => box.option('pane_current_command', '%0') === 'sleep');
    // Each poll is a chance to flicker.
    box.tmux('wait-for', '-S', 'statusd');
    await until(() => box.option('pane_current_command', '%0') === 'sh');
    box.tmux('wait-for', '-S', 'statusd');
    await until(() => box.option('@program_name') === 'sh');
    client.type('\r');
  }
  await shows(client, /^0 C cat$/);
  expect(seen().filter(({ option, value }) => /tab-/.test(option) && /sleep/.test(value))).toEqual(
    [],
  );
  client.type('\x04');
  await soon(() => client.status()).toBe(shell);
});
