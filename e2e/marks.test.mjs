import { ROOT, TMUX_NUMBER } from './support/sandbox.mjs';
import { run } from './support/forge.mjs';
import { statusOf } from './support/socket.mjs';
import { describe, expect, needs, shows, soon, test, TICKER, ticks } from './support/test.mjs';

const TABS = "set -g window-status-format '#I#{@mark_icon}'";

/** A person in %0, and the hidden panes %1 and %2 in one window and %3 in another session. */
async function fourPanes(box, format = '#{@marks}') {
  box.server(format, { conf: TABS });
  box.tmux('new-window', '-d', ';', 'split-window', '-d', '-t', '%1', ';', 'new', '-ds', 'other');
  const client = await box.attach();
  await soon(async () => (await statusOf(box)).published).toContain('@mark_icon');
  return client;
}
const mark = (box, pane, ...words) => box.statusd(['mark', ...words, '--pane', pane]);

test('a window shows its most urgent mark, and the server counts them all', async ({ box }) => {
  box.config('publish = ["mark", "mark_window", "mark_text"]');
  const client = await fourPanes(box);
  await mark(box, '%1', 'working');
  await shows(client, /1● +\[●1\]$/);
  await mark(box, '2', 'waiting', '#(touch ran)', '#[fg=red]');
  await mark(box, '%3', 'failed');
  await shows(client, /1\? +\[\?1 ✗1 ●1\]$/);
  expect(['@mark', '@mark_window'].map((name) => box.option(name, '%1'))).toEqual([
    '● working',
    'waiting',
  ]);
  expect(box.option('@mark_text', '%2')).toBe('##(touch ran) ##[fg=red]');
  await mark(box, '%2', 'clear');
  box.tmux('kill-session', '-t', 'other');
  await shows(client, /1● +\[●1\]$/);
});

test('clear with a misspelled state is an error, and clears nothing', async ({ box }) => {
  const client = await fourPanes(box);
  await mark(box, '%1', 'waiting');
  expect(await mark(box, '%1', 'clear', 'workng')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('unknown state "workng"; did you mean working?'),
  });
  await mark(box, '%3', 'failed');
  await shows(client, /\[\?1 ✗1\]$/);
});

test('done goes once it is seen, and waiting does not; next goes by urgency, to any session', async ({
  box,
}) => {
  const client = await fourPanes(box, '#{pane_id} #{@marks}');
  for (const [pane, state] of [
    ['%1', 'working'],
    ['%2', 'done'],
    ['%3', 'waiting'],
  ]) {
    await mark(box, pane, state);
  }
  await shows(client, /\[%0 \?1 ✓1 ●1\]$/);
  client.type('statusd mark next\r');
  await shows(client, /\[%3 \?1 ✓1 ●1\]$/);
  client.type('statusd mark next\r');
  await shows(client, /\[%2 \?1 ●1\]$/);
  client.type('statusd mark failed\r');
  await shows(client, /\[%2 \?1 ✗1 ●1\]$/);
  await shows(client, /\[%2 \?1 ●1\]$/);
});

test('a pane behind a zoomed one has not been seen', async ({ box }) => {
  box.config(`publish = ["ticker"]\n${TICKER}`);
  const client = await fourPanes(box);
  box.tmux('resize-pane', '-Z', '-t', '%1', ';', 'select-window', '-t', '%1');
  await mark(box, '%2', 'done');
  await ticks(box, 10);
  await shows(client, /\[✓1\]$/);
  box.tmux('resize-pane', '-Z', '-t', '%1');
  await shows(client, /\[\]$/);
});

test('nor has one that a zoom hid a moment before its mark came', async ({ box }) => {
  box.config(`publish = ["ticker"]\n${TICKER}`);
  const client = await fourPanes(box);
  box.tmux('select-window', '-t', '%1', ';', 'select-pane', '-t', '%1');
  await mark(box, '%2', 'failed');
  await shows(client, /\[✗1\]$/);
  await shows(client, /\[\]$/);
  box.tmux('resize-pane', '-Z', '-t', '%1');
  await mark(box, '%2', 'done');
  await ticks(box, 10);
  await shows(client, /\[✓1\]$/);
});

test('marks outlive a detach and a killed daemon, but not their process', async ({ box }) => {
  const client = await fourPanes(box);
  const { child } = box.run('sleep', ['60']);
  await mark(box, '%1', 'working', '--pid', `${child.pid}`);
  await client.detach();
  await soon(async () => (await statusOf(box)).link.state).toBe('parked');
  await mark(box, '%3', 'done');
  await soon(() => box.run('sh', ['-c', 'cat run/marks/*'])).toMatchObject({
    stdout: expect.stringContaining('%3'),
  });
  process.kill(box.daemons()[0], 'SIGKILL');
  await box.statusd(['start']);
  const second = await box.attach();
  await shows(second, /\[✓1 ●1\]$/);
  child.kill();
  await shows(second, /\[✓1\]$/);
});

test('outside tmux it does nothing; a wrong state or pane is named', async ({ box }) => {
  const quiet = { status: 0, stdout: '', stderr: '' };
  expect(await box.run('statusd', ['mark', 'done'])).toMatchObject(quiet);
  const env = { TMUX: `${box.socket},1,0`, TMUX_PANE: '%1' };
  expect([await box.run('statusd', ['mark', 'done'], { env }), box.daemons()]).toMatchObject([
    quiet,
    [],
  ]);
  box.server('');
  expect((await box.statusd(['mark', 'dnoe'])).stderr).toContain('did you mean done?');
  expect((await box.statusd(['mark', 'purple'])).stderr).toContain('expected working, done');
  expect(await mark(box, '%9', 'done')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no pane %9'),
  });
});

test('put holds a value for a pane, or for a process', async ({ box }) => {
  const client = await fourPanes(box, '#{@a} #{@b}');
  const { child } = box.run('sleep', ['60']);
  await box.statusd(['put', 'a', '"all"']);
  await box.statusd(['put', '--pane', '%3', 'a', '"other"']);
  await box.statusd(['put', 'b', '1', '--pid', `${child.pid}`]);
  client.type(`statusd put --pane a '"here"'\r`);
  await shows(client, /\[here 1\]$/);
  expect(['%1', '%3'].map((pane) => box.option('@a', pane))).toEqual(['all', 'other']);
  child.kill();
  box.tmux('kill-session', '-t', 'other');
  await shows(client, /\[here \]$/);
  await soon(async () =>
    JSON.parse((await box.statusd(['list'])).stdout).entries.filter(({ key }) => key === 'a.value'),
  ).toHaveLength(2);
});

describe.for([
  ['bash', 'bash --norc', 'eval "$(statusd init bash)"'],
  ['zsh', 'zsh -f', 'eval "$(statusd init zsh)"'],
  ['fish', 'fish --no-config', 'statusd init fish | source'],
])('in %s', ([shell, start, load]) => {
  test('a long command marks its pane if nobody is looking, by its name alone', async ({
    box,
    skip,
  }) => {
    needs(skip, shell);
    box.mkdir('home/.local/share/fish/generated_completions');
    box.script('bin/build', 'sleep 0.6; exit "$1"');
    box.config('publish = ["mark"]\n[mark]\nafter = "500ms"\nnotify = true');
    box.server('#{@marks}', { conf: `set -g default-command 'exec ${start}'` });
    const client = await box.attach();
    client.type(`${load}; echo loaded-''1\r`);
    await soon(() => client.text()).toContain('loaded-1');
    client.type("build 1; echo seen-''1\r");
    await soon(() => client.text()).toContain('seen-1');
    box.tmux('new-window', '-t', 'main:');
    for (const [status, text] of [
      [0, '✓ build'],
      [1, '✗ build'],
    ]) {
      box.tmux('send-keys', '-t', '%0', `env TOKEN=hunter2 build ${status}`, 'Enter');
      await soon(() => box.option('@mark', '%0')).toMatch(new RegExp(`${text} \\d+s`));
    }
    await shows(client, /statusd: main:0 \(\w+\) failed: build \d+s/);
    expect((await box.run('grep', ['-rl', '-D', 'skip', 'hunter2', 'run'])).stdout).toBe('');
  });

  test('the name is that of the command which took the time', async ({ box, skip }) => {
    needs(skip, shell);
    box.mkdir('home/.local/share/fish/generated_completions');
    box.mkdir('home/a b');
    box.config('publish = ["mark"]\n[mark]\nafter = "500ms"');
    box.server('#{@marks}', { conf: `set -g default-command 'exec ${start}'` });
    const client = await box.attach();
    client.type(`${load}; echo loaded-''1\r`);
    await soon(() => client.text()).toContain('loaded-1');
    box.tmux('new-window', '-t', 'main:');
    const lines = [
      'cd ~/"a b" && NAME arg',
      'clear; cd /;NAME; true',
      'env -u hunter2 NAME',
      ...(shell === 'fish' ? ['for i in 1; NAME; end'] : ['for i in 1; do NAME; done', '(NAME)']),
    ];
    for (const [index, line] of lines.entries()) {
      box.script(`bin/job${index}`, 'sleep 0.6');
      box.tmux('send-keys', '-t', '%0', line.replace('NAME', `job${index}`), 'Enter');
      await soon(() => box.option('@mark', '%0')).toMatch(new RegExp(`✓ job${index} \\d+s`));
    }
  });
});

test("from tmux 3.4 the parts of an earlier preset can be clicked, and the user's binding keeps the rest", async ({
  box,
  forge,
}) => {
  const repo = box.repo('repo', { branch: 'topic', remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(repo), [run('lint-check', 'success')]);
  forge.pull('o/r', 482);
  box.config(`publish = ["ticker"]\n${TICKER}${forge.section()}`);
  box.env.BROWSER = box.script('browser', 'echo "$1" > "$SANDBOX/opened"');
  const own = 'bind -n MouseUp1Status set -ga @clicks x \\; set -ga @clicks "y z"';
  const conf = `set -g mouse on\n${own}\nset -g window-status-current-format TAB\n${box.read(`${ROOT}/e2e/support/earlier-preset.tmux`)}`;
  box.server('', { cwd: repo, conf, start: false });
  box.tmux('new-window', '-d');
  const binding = () =>
    box
      .tmux('list-keys', '-T', 'root')
      .match(/.*MouseUp1Status .*/)[0]
      .replace(/ +/g, ' ');
  const before = binding();
  const client = await box.attach();
  await mark(box, '%1', 'waiting');
  await shows(client, /\?1 │ topic │ +✓1 +│ #482/);
  const click = (text) => {
    const lines = client.text().split('\n');
    const place = `${lines.at(-1).indexOf(text) + 2};${lines.length}`;
    client.type(`\x1b[<0;${place}M\x1b[<0;${place}m`);
  };
  // A click that follows another too soon is a double click.
  const nextClick = () => ticks(box, 3);
  if (TMUX_NUMBER >= 304) {
    await soon(binding).toContain('statusd');
    click('#482');
    await soon(() => box.read('opened')).toContain('/pull/482');
    await soon(() => box.pids(/ pr --open/)).toEqual([]);
    await soon(() => client.text()).not.toContain('Change 482');
    await nextClick();
    click('✓1');
    await soon(() => client.text()).toContain('lint-check');
    box.tmux('display-popup', '-C', '-c', client.name);
    await nextClick();
    click('?1');
    await soon(() => box.option('pane_id', 'main')).toBe('%1');
    await nextClick();
  }
  click('TAB');
  await soon(() => box.option('@clicks')).toBe('xy z');
  await box.statusd(['stop']);
  expect(binding()).toBe(before);
});
