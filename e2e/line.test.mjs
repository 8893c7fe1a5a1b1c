import { SEPARATORS } from '../src/features/line/shapes';
import { THEME_NAMES } from '../src/features/line/themes';
import { contrast } from '../streams/text/colors';
import { painted } from './support/painted.mjs';
import { choose, sampleServer } from './support/sample-line.mjs';
import { CLI, ROOT, TMUX_NUMBER } from './support/sandbox.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const mark = (box, pane, state) => box.statusd(['mark', state, '--pane', pane]);
const textOf = (cells) => cells.map(({ text }) => text).join('');
const cellAt = (client, word, row) =>
  painted(client, row)[textOf(painted(client, row)).indexOf(word)];
const faintCells = (client) =>
  painted(client).filter(
    ({ text, fg, bg }) => /[^ \ue0b0-\ue0bf]/.test(text) && contrast(fg, bg) < 3,
  );

test('each client gets the layout for its own width, with every separator', async ({
  box,
  forge,
}) => {
  const sample = await sampleServer(box, forge, 'set -g @statusd-theme catppuccin-mocha');
  sample.open(9);
  box.tmux('new-session', '-d', '-s', 'solo', '-n', 'editor', '-c', sample.repo);
  const clients = [];
  for (const session of ['solo', 'main']) {
    for (const cols of [80, 120, 200]) {
      clients.push(await box.attach(['attach', '-t', session], { cols }));
    }
  }
  await sample.load(clients[2]);
  await mark(box, '%4', 'waiting');
  const screens = () => clients.map((client) => `|${textOf(painted(client))}|\n`).join('');

  for (const separator of SEPARATORS) {
    await choose(box, { separator });
    const path = `${ROOT}/e2e/layouts/${separator}.txt`;
    // If they never match, the snapshot shows the difference.
    await until(() => screens() === box.read(path), box.read(path) ? undefined : 2000).catch(
      () => {},
    );
    await expect(screens()).toMatchFileSnapshot(path);
    expect(clients.flatMap(faintCells)).toEqual([]);
  }
});

test("the user's exact options come back: when the theme is turned off, after a reload, a crash and stop", async ({
  box,
}) => {
  const job = `#(cat ${box.write('value', 'job\n')})`;
  const own = [
    'set -g @statusd-adopt on',
    'set -g status-bg blue',
    `set -g mode-style 'fg=red, #{?pane_in_mode,bold,dim}'`,
    `set -g status-format[0] '<${job}> %H "$x" ##{T:} #{T:status-right}'`,
    'set -ga message-style italics',
  ];
  box.server(`${job}#{@load}`, { conf: own.join('\n'), start: false });
  const client = await box.attach();
  const options = () =>
    box
      .tmux('show', '-g', ';', 'show', '-gw', ';', 'show', '-s')
      .replace(/^@statusd-theme.*\n/m, '');
  const before = options();
  const ownAndAdopted = async () => {
    await soon(() => box.option('status-format[0]')).toContain('@statusd_job_');
    await shows(client, /^<job> \d\d "\$x" #\{T:\} \[jobLOAD/);
  };
  const themed = async () => {
    await choose(box, { theme: 'gruvbox' });
    await shows(client, /^main +0 \w+ +job +CPU/);
  };

  await box.statusd(['start']);
  await ownAndAdopted();
  await themed();
  expect(box.option('pane-active-border-style')).toMatch(/#d5c4a1/);
  await soon(() => box.option('@load')).toBe('');
  expect((await box.statusd(['doctor'])).stdout).toContain('does not draw your status-right');
  await choose(box, { theme: undefined });
  await ownAndAdopted();
  await themed();
  await box.statusd(['stop']);
  expect(options()).toBe(before);

  await themed();
  box.tmux('source-file', box.write('reload.conf', own.join('\n')));
  await box.statusd(['start']);
  await soon(() => box.option('status-bg')).toBe('default');
  await shows(client, /^main +0 \w+ +job +CPU/);
  const [daemon] = box.daemons();
  process.kill(daemon, 'SIGKILL');
  await until(() => !box.daemons().includes(daemon));
  await box.statusd(['stop']);
  await soon(options).toBe(before.replace(',italics', ',italics,italics'));
});

test("with adopt on, a job in a part is adopted, and a plugin's job still runs", async ({
  box,
}) => {
  const plugin = box.script(
    'home/.tmux/plugins/tmux-continuum/scripts/continuum_save.sh',
    'echo >> ~/saves',
  );
  const hidden = box.script('hidden', 'echo >> ~/hidden');
  const value = box.write('value', 'job\n');
  const conf = `set -g @statusd-adopt on\nset -g @statusd-theme nord\nset -g @statusd-right '#(cat ${value}) time'`;
  box.server(`#(${plugin})#(${hidden})`, { conf: `${conf}\nset -g status-interval 1` });
  const client = await box.attach();
  await soon(() => box.tmux('show', '-g')).toMatch(
    /^@statusd_line_\w+ "#\{(T:)?@statusd_job_\w+\}"$/m,
  );
  await shows(client, /^main .*job +\d\d:\d\d$/);
  const [saves, runs] = ['home/saves', 'home/hidden'].map((name) => box.lines(name).length);
  await until(() => box.lines('home/saves').length > saves + 1);
  expect(box.lines('home/hidden')).toHaveLength(runs);
});

test('parts, modes and colours are as configured, and outside text stays text', async ({ box }) => {
  const name = 'a#[align=right]#(touch ran)%H';
  const repo = box.repo('home/#[bold]%H,}', { branch: 'b#(touch${IFS}ran)%H' });
  const config = `theme = "mine"
    left = ["path"]
    right = ["mode", "#{?pid,x %Y,y}", "todo", "clock.tokyo", "git", "later", "battery"]
    [themes.mine]
    base = "nord"
    bar = "#101010"
    [colors]
    accent = "#FFAA00"
    [path]
    label = "a,b} 5% #"
    [git]
    icon = "±"
    color = "cyan"
    [script.todo]
    command = "echo 0"
    [clock.tokyo]
    format = "noon"\n`;
  box.config(config);
  box.sysroot({});
  box.server('', { conf: 'set -as terminal-features ,xterm*:RGB' });
  box.tmux('send-keys', `cd '${repo}'`, 'Enter');
  // The command expands its argument as a format.
  box.tmux('rename-window', name.replace('#(', '##('));
  const client = await box.attach(undefined, { cols: 200 });
  const year = new Date().getFullYear();
  await soon(() => client.status().split(/ {2,}/)).toEqual([
    'a,b} 5% # ~/#[bold]%H,}',
    `0 ${name}`,
    `x ${year}`,
    'TODO 0',
    'TOKYO noon',
    '± b#(touch${IFS}ran)%H',
  ]);
  expect([cellAt(client, '0 a').bg, cellAt(client, 'TODO').bg]).toEqual(['#ffaa00', '#101010']);
  expect(cellAt(client, '±').fg).toBe('#8fbcbb');
  expect((await box.statusd(['doctor'])).stdout).toContain('the part later is no provider');
  await box.statusd(['put', 'later', '"now"']);
  await shows(client, /LATER now$/);

  box.tmux('split-window', ';', 'resize-pane', '-Z', ';', 'set', '-w', 'synchronize-panes', 'on');
  box.tmux('copy-mode');
  client.type('\x02');
  await shows(client, /%H \[Z\] +PREFIX +COPY +SYNC +x /);
  client.type(':');
  await soon(() => cellAt(client, ':')).toMatchObject({ fg: '#eceff4', bg: '#3b4252' });
  expect(painted(client).at(-1).bg).toBe('#3b4252');
  expect([box.read('ran'), box.read(`${repo}/ran`)]).toEqual([undefined, undefined]);
});

test("with line off, the user's formats stay and their segments take the palette", async ({
  box,
}) => {
  box.sysroot({ 'proc/meminfo': 'MemTotal: 100 kB\nMemAvailable: 1 kB' });
  const conf =
    'set -as terminal-features ,xterm*:RGB\nset -g @statusd-theme catppuccin-mocha\nset -g @statusd-line off';
  box.server('#{@memory}', { conf });
  const client = await box.attach();
  await shows(client, 'MEM  99%');
  expect([cellAt(client, 'MEM').fg, cellAt(client, '99').bg]).toEqual(['#89b4fa', '#f38ba8']);
  expect(box.option('status-style')).toBe('bg=black,fg=white');
});

test('from tmux 3.6, a family follows the light or dark mode of each client', async ({ box }) => {
  box.server('', {
    conf: 'set -as terminal-features ,xterm*:RGB\nset -g @statusd-theme catppuccin',
  });
  const [dark, light] = [await box.attach(), await box.attach()];
  const bars = () => [dark, light].map((client) => cellAt(client, 'CPU')?.bg);
  await soon(bars).toEqual(['#181825', '#181825']);
  if (TMUX_NUMBER < 306) return;
  light.type('\x1b[?997;2n');
  await soon(bars).toEqual(['#181825', '#dce0e8']);
  expect(faintCells(light)).toEqual([]);
});

test('every cell of a tab or a clickable part takes its own click', async ({ box, forge }) => {
  const sample = await sampleServer(box, forge, 'set -g mouse on\nset -g @statusd-theme nord');
  sample.open(3);
  const client = await box.attach(undefined, { cols: 160 });
  await mark(box, '%2', 'waiting');
  const press = (column, button = 0) => client.type(`\x1b[<${button};${column + 1};20M`);
  // The wheel reports the same ranges as a click, and never counts as a double click.
  box.tmux(
    'bind',
    '-n',
    'WheelUpStatus',
    'set',
    '-gaF',
    '-t',
    '=',
    '@seen',
    ' #{window_index}#{mouse_status_range}',
  );
  const user = (name) => (TMUX_NUMBER < 304 ? undefined : `1statusd-${name}`);
  const window = (index) => index + (TMUX_NUMBER < 304 ? '' : 'window');
  const ranges = [
    [/1 editor/, window(1)],
    [/ 2 server/, window(2)],
    [/.3 tests \?/, window(3)],
    [/PANES +\?1/, user('inbox')],
    [/CI +●1 ✓3/, user('ci')],
    [/PR +#482/, user('pr')],
  ].filter(([, range]) => range);

  for (const [separator, shape] of [
    ['round', /\ue0b6PR {2}#482/],
    ['arrow', /\ue0b2PR {2}#482/],
    ['plain', / PR #482/],
  ]) {
    await choose(box, { separator, right: 'marks ci pr' });
    await shows(client, new RegExp(`tests \\? ?\\S? +\\S?PANES.*✓3.*${shape.source}`));
    box.tmux('set', '-g', '@seen', '');
    const expected = ranges.flatMap(([pattern, range]) => {
      const { index, 0: text } = pattern.exec(textOf(painted(client)));
      return Array.from(text, (_, i) => (press(index + i, 64), range));
    });
    await soon(() => box.option('@seen').trim().split(' ')).toEqual(expected);
  }

  if (TMUX_NUMBER < 304) return;
  await soon(() => box.tmux('list-keys', '-T', 'root')).toContain('statusd-inbox');
  const column = textOf(painted(client)).indexOf('PANES');
  press(column);
  client.type(`\x1b[<0;${column + 1};20m`);
  await soon(() => client.text()).toMatch(/│.*waiting.*tests/);
  client.type('\r');
  await soon(() => box.option('pane_id', 'main')).toBe('%2');
});

test('statusd themes draws each theme in its colours, within the width of the terminal', async ({
  box,
}) => {
  box.config('[themes.mine]\nbar = "#123456"');
  const screen = box.terminal(CLI, ['themes'], { cols: 80, rows: 60 });
  expect(await screen.exited).toBe(0);
  await soon(() => screen.text()).toContain('statusd setup');
  const rows = screen.text().split('\n');
  expect(
    rows.flatMap((row) => /^ (\S+) +1 vim .*GIT main ~2 +CI ✗1 ✓3 +PR #482 $/.exec(row)?.[1] ?? []),
  ).toEqual([...THEME_NAMES, 'mine']);
  const barOf = (name) =>
    painted(
      screen,
      rows.findIndex((row) => row.startsWith(` ${name} `)),
    )[0].bg;
  expect(['nord', 'mine'].map(barOf)).toEqual(['#2e3440', '#123456']);

  box.config('[themes.mine]\nbar = #123456');
  expect((await box.statusd(['themes', 'mine'])).stderr).toMatch(
    /config.toml:2: not valid TOML[^]*unknown theme/,
  );
});

test('a mistyped theme keeps the last good one, and its error ends with it', async ({ box }) => {
  box.server('', { conf: 'set -g @statusd-theme nord' });
  await shows(await box.attach(), /CPU/);
  const style = box.option('status-style');
  box.tmux('set', '-g', '@statusd-theme', 'nrod');
  expect((await box.statusd(['start'])).stderr).toContain('did you mean nord?');
  box.tmux('set', '-g', '@statusd-left', '#{pid}');
  await soon(() => box.tmux('show', '-g')).toMatch(/^@statusd_line_\w+ "#\{pid\}"$/m);
  expect(box.option('status-style')).toBe(style);
  box.tmux('set', '-g', '@statusd-theme', 'gruvbox');
  expect(await box.statusd(['start'])).toMatchObject({ status: 0, stderr: '' });
});

test('an ssh part with nothing to show hides no other part', async ({ box }) => {
  const conf =
    'set -g @statusd-theme nord\nset -g @statusd-left ssh\nset -g @statusd-separator block';
  box.server('', { conf, cwd: box.repo('repo') });
  await shows(await box.attach(), /GIT +main/);
});
