// What the user has set stays theirs, also under a theme.
import { choose } from './support/sample-line.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';
import { lastRows } from './support/themed.mjs';

const LINE = /^main +0 \w+ .*14:32$/;
const NORD_BAR = 0x2e3440;

/** A themed server with no other setting than `conf`. */
async function themed(box, conf = '', options = {}) {
  box.config('[time]\nformat = "14:32"');
  const lines = [
    'set -as terminal-features ,xterm*:RGB',
    "set -g default-command 'exec sh'",
    'set -g @statusd-theme nord',
    'set -g @statusd-right time',
    conf,
    "run-shell -b 'statusd start'",
  ];
  box.tmux('-f', box.write('home/.tmux.conf', `${lines.join('\n')}\n`), 'new', '-ds', 'main');
  const client = await box.attach(undefined, options);
  await until(() => client.text().includes('14:32'));
  return client;
}
const findings = async (box) =>
  JSON.parse((await box.statusd(['doctor', '--json'])).stdout)
    .findings.filter(({ check }) => check === 'theme')
    .map(({ message }) => message);

test("a theme leaves the user's styles alone, whether they come from the config or later", async ({
  box,
}) => {
  await themed(box, 'set -g pane-active-border-style fg=red');
  expect(box.option('pane-active-border-style')).toBe('fg=red');
  expect(box.option('message-style')).toMatch(/bg=#/);
  box.tmux('set', '-g', 'message-style', 'bg=blue');
  await choose(box, { theme: 'gruvbox' });
  await soon(() => box.option('status-style')).toContain('#1d2021');
  expect(box.option('message-style')).toBe('bg=blue');

  const named = /keeps your message-style, pane-active-border-style; .*tmux set -gu/;
  expect(await findings(box)).toEqual([expect.stringMatching(named)]);
  expect((await box.statusd(['setup', '--theme', 'nord', '--yes'])).stdout).toMatch(
    /keeps your .*message-style/,
  );
  box.tmux('set', '-gu', 'pane-active-border-style');
  await soon(() => box.option('pane-active-border-style')).toMatch(/pane_synchronized,#/);
});

test("a session's own status-style colours its bar, and no other", async ({ box }) => {
  const usual = await themed(box);
  box.tmux('new', '-ds', 'prod', ';', 'neww', '-dt', 'prod:', '-n', 'logs');
  box.tmux('set', '-t', 'prod', 'status-style', 'bg=#aa0000,fg=#ffffff');
  const own = await box.attach(['attach', '-t', 'prod']);
  await shows(own, /logs .*14:32$/);
  expect([usual, own].map((client) => client.cells()[60].bg)).toEqual([NORD_BAR, 0xaa0000]);
  expect(own.styleOf('logs')).toMatchObject({ fg: 0xffffff, bg: 0xaa0000 });
});

const PADDING =
  "set -Fg 'status-format[1]' '#{status-format[0]}'\nset -g 'status-format[0]' ''\nset -g status 2";

test.for(['in the config', 'later'])(
  'a blank row that is added %s stays blank',
  async (when, { box }) => {
    const client = await themed(box, when === 'later' ? '' : PADDING);
    if (when === 'later') box.tmux('source-file', box.write('padding', `${PADDING}\n`));
    await choose(box, { right: 'time date' });
    await soon(() => lastRows(client, 2)).toEqual([
      '',
      expect.stringMatching(/^main +0 \w+ .*14:32 +\w+ \d\d/),
    ]);
    await box.statusd(['stop']);
    await soon(() => lastRows(client, 2)).toEqual(['', expect.stringMatching(/^\[main\] 0:/)]);
  },
);

test("an editor's line and text that is appended to status-right are drawn as parts", async ({
  box,
}) => {
  const client = await themed(box, "set -g status-interval 1\nset -ga status-right ' MINE'");
  await shows(client, /MINE +14:32$/);
  for (const [scope, file] of [
    [['-t', 'main'], 'main.c'],
    [['-g'], 'util.c'],
  ]) {
    box.tmux('set', ...scope, 'status-right', `#(cat ${box.write(file, `${file} 12:4\n`)})`);
    await shows(client, new RegExp(`^main +0 \\w+ +${file} 12:4 +14:32$`));
    box.tmux('set', '-ut', 'main', 'status-right');
  }
  box.tmux('set', '-g', 'status-right', 'old line');
  await shows(client, /^main +0 \w+ +14:32$/);
  box.tmux('set', '-ga', 'status-right', ' #{session_name}, too');
  await shows(client, /\w +main, too +14:32$/);
});

test('doctor names what a theme does not draw, and what to use instead', async ({ box }) => {
  const conf = `set -g status-right '#(uptime) %H:%M'
    set -g window-status-format '#W'
    set -g window-status-current-style bold
    set -g @statusd-right '#{weather} #{host_short} time'`;
  await shows(await themed(box, conf), LINE);
  expect(await findings(box)).toEqual([
    expect.stringMatching(/status-right, so these jobs do not run: #\(uptime\); .*@statusd-right/),
    expect.stringMatching(/your window-status-format; .*text.*\[tabs\]/),
    expect.stringMatching(/your window-status-current-style; .*\[colors\]/),
    expect.stringMatching(/the part #\{weather\} shows nothing.*set -ga status-right/),
  ]);
});

test.for([
  ['stop', async () => {}],
  ['a write', (box) => box.git('repo', 'switch', '-c', 'next')],
  ['a reload', (box) => box.statusd(['start'])],
])(
  'a published name that the user sets keeps their value after %s',
  async ([event, cause], { box }) => {
    const mine = `#{x} $HOME "it's" 🐍\n;`;
    box.server('#{@git_branch}#{@python}', { cwd: box.repo('repo') });
    const client = await box.attach();
    await shows(client, 'main');
    box.tmux('set', '-g', '@git_branch', 'mine', ';', 'set', '-g', '@python', `${mine} `);
    const before = box.option('@python');
    await cause(box);
    if (event !== 'stop') await shows(client, /^\[mine/);
    await box.statusd(['stop']);
    expect([box.option('@git_branch'), box.option('@python')]).toEqual(['mine', before]);
    expect(box.tmux('show', '-p', ';', 'showenv', '-gh')).toBe('');
  },
);

test('a name that the config sets is not published until it is unset, and doctor says so', async ({
  box,
}) => {
  box.server('#{@git_branch}', { cwd: box.repo('repo'), conf: 'set -g @git_branch mine' });
  const client = await box.attach();
  await soon(() => box.daemons()).toHaveLength(1);
  expect((await box.statusd(['doctor'])).stdout).toContain('@git_branch has a value of your own');
  await shows(client, 'mine');
  box.tmux('set', '-gu', '@git_branch');
  await shows(client, 'main');
});

test("a name that the user sets just before its first value arrives stays the user's", async ({
  box,
}) => {
  const command = 'tmux set -g @slow mine; echo computed';
  box.config(`[script.slow]\ncommand = "${command}"`);
  box.server('#{@slow} #{@user_uid}');
  const client = await box.attach();
  await soon(async () => (await statusOf(box)).published).toEqual(['@user_uid']);
  await shows(client, `mine ${process.getuid()}`);
  await box.statusd(['stop']);
  expect(box.option('@slow')).toBe('mine');
});
