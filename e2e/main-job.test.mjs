import { run } from './support/forge.mjs';
import { records, statusOf } from './support/socket.mjs';
import { expect, oneDaemonAndLink, shows, soon, test, until } from './support/test.mjs';

const LINES = [
  `set -g status-right '#<@ci_status> #<@cpu_usage>%%'`,
  `run-shell -b 'statusd start'`,
];

test.for([
  ['format first', LINES],
  ['start first', LINES.toReversed()],
])('the two lines give a CPU figure: %s', async ([, lines], { box }) => {
  const client = await box.attach([
    '-f',
    box.write('tmux.conf', `${lines.join('\n')}\n`),
    'new-session',
  ]);
  await shows(client, / \d+%$/);
  expect(box.option('status-right')).toBe('#{@ci_status} #{@cpu_usage}%%');
  await oneDaemonAndLink(box);
});

test('a server that nobody has attached to gets @cpu_usage, with no demand at all', async ({
  box,
}) => {
  box.server('');
  await soon(() => box.option('@cpu_usage')).toMatch(/^\d+$/);
  await box.statusd(['stop']);
  expect(box.option('@cpu_usage')).toBe('');
  await box.statusd(['start']);
  await soon(() => box.option('@cpu_usage')).toMatch(/^\d+$/);
});

test('the figure is the difference of two samples, and the segment takes its settings', async ({
  box,
}) => {
  box.sysroot({ 'proc/stat': 'cpu  100 0 100 800 0 0 0 0 0 0' });
  box.config(
    '[cpu]\ninterval = "100ms"\nprecision = 1\nwidth = 6\nbefore = ["@[fg=HEXGRAD]", ">"]\nafter = "%@[fg=default]"\n',
  );
  box.server('#{@cpu_usage} #{@cpu_color} #{@cpu}');
  const client = await box.attach();
  await shows(client, '0 #00ff00 >   0.0%');
  box.sysroot({ 'proc/stat': 'cpu  150 0 150 900 0 0 0 0 0 0' });
  await shows(client, '50 #ffff00 >  50.0%');
  expect(box.option('@cpu')).toBe('#[fg=#ffff00]>  50.0%#[fg=default]');
});

function twoRepositories(box, forge) {
  const one = box.repo('one', { remote: 'https://forge.example/o/one.git' });
  const two = box.repo('two', { remote: 'git@forge.example:o/two.git' });
  forge.set('o/one', box.git(one, 'rev-parse', 'HEAD'), [
    run('unit-tests', 'success'),
    run('lint', 'failure'),
    run('docs', 'queued'),
  ]);
  forge.set('o/two', box.git(two, 'rev-parse', 'HEAD'), [run('build', 'success')]);
  box.git(one, 'switch', '-c', 'feature');
  forge.set('o/one', box.commit(one), [run('deploy', 'in_progress')]);
  box.git(one, 'switch', 'main');
  box.config(`[ci]\nrename = { "-tests$" = "" }\n${forge.section()}`);
  return [one, two];
}

test.for(['with', 'without'])(
  'two clients see their own checks, and a checkout %s the hook changes them',
  async (hook, { box, forge }) => {
    const [one, two] = twoRepositories(box, forge);
    if (hook === 'with') {
      expect((await box.statusd(['hook', 'install'], { cwd: one })).status).toBe(0);
    }
    box.server('#<@ci_status> #{@ci_state}', { cwd: one });
    box.tmux('new-session', '-d', '-s', 'other', '-c', two);
    const [first, second] = [await box.attach(), await box.attach(['attach', '-t', 'other'])];
    await shows(first, 'lint|docs|unit failure');
    await shows(second, 'build success');
    expect(['lint', 'docs', 'unit', 'failure'].map((word) => first.styleOf(word).fg)).toEqual([
      1, 3, 2, 7,
    ]);

    const seen = await records(box);
    box.git(one, 'switch', 'feature');
    await shows(first, 'deploy pending');
    const asked = forge.requests.length;
    box.git(one, 'switch', 'main');
    await shows(first, 'lint|docs|unit failure');
    await soon(() => seen().filter(({ msg }) => msg === 'refresh').length).toBe(
      hook === 'with' ? 2 : 0,
    );
    expect(forge.requests).toHaveLength(asked);
    expect(second.status()).toBe('[build success]');
  },
);

test("a switch never shows another commit's result, however slow the forge", async ({
  box,
  forge,
}) => {
  const [one] = twoRepositories(box, forge);
  box.server('#{@git_branch}:#{@ci_status}', { cwd: one });
  const client = await box.attach();
  await shows(client, 'main:lint|docs|unit');
  let answer;
  const held = new Promise((done) => (answer = done));
  forge.intercept = () => held;
  const seen = await records(box, true);
  box.git(one, 'switch', 'feature');
  await shows(client, 'feature:');
  const line = seen().find(
    ({ direction, text }) => direction === 'sent' && text.includes('feature'),
  );
  expect(line.text).toContain("@ci_status ''");
  answer();
  await shows(client, 'feature:deploy');
});

test("passing checks can be read on tmux's default green bar, and the style returns after them", async ({
  box,
  forge,
}) => {
  const [, two] = twoRepositories(box, forge);
  box.server('#[fg=blue]#{@ci_status} after', { cwd: two, conf: 'set -gu status-style' });
  const client = await box.attach();
  await shows(client, 'build after');
  expect(client.styleOf('build')).toMatchObject({ fg: 2, bg: 0 });
  expect(client.styleOf('after')).toMatchObject({ fg: 4, bg: 2 });
});

test('tail shows the checkout and the values that followed, and ends quietly with its pipe', async ({
  box,
  forge,
}) => {
  const [one] = twoRepositories(box, forge);
  box.server('#{@git_branch} #{@ci_state}', { cwd: one });
  await shows(await box.attach(), 'main failure');
  const tails = [['tail'], ['tail', '--json', 'ci.state'], ['tail', '--protocol']].map((args) =>
    box.statusd(args),
  );
  const piped = box.run('sh', ['-c', `statusd -S ${box.socket} tail | head -n 1`]);
  await soon(async () => (await statusOf(box)).active_watchers).toBe(4);
  box.git(one, 'switch', 'feature');
  await soon(() => tails[0].output()).toMatch(
    /^\d\d:\d\d:\d\d\.\d+ @git_branch %0 = feature \(checkout\)\n[^]*@ci_state %0 = pending \(forge\)/m,
  );
  await soon(() => tails[1].output()).toContain('"value":"pending"');
  expect(tails[1].output()).not.toContain('git_branch');
  await soon(() => tails[2].output()).toMatch(/> .*set-opti -pq[^]*< statusd-\S+ end/);
  await until(() => box.pids(/^head/).length === 0);
  box.git(one, 'switch', 'main');
  expect(await piped).toMatchObject({ status: 0, stderr: '' });
});

test('each pane has its own value, empty outside a repository, and the mirror follows the person', async ({
  box,
}) => {
  const repo = box.repo('repo');
  box.server('#{@git_branch}', { cwd: repo });
  box.tmux('new-window', '-d', '-c', box.repo('hidden', { branch: 'other' }));
  box.tmux('new-session', '-d', '-s', 'outside', '-c', box.mkdir('plain'));
  const [inside, outside] = [await box.attach(), await box.attach(['attach', '-t', 'outside'])];
  await shows(inside, 'main');
  await shows(outside, '');
  await soon(() => box.tmux('show', '-pqv', '-t', 'main:1', '@git_branch')).toBe('other');
  box.tmux('select-window', '-t', 'main:1');
  await soon(() => box.option('@git_branch')).toBe('other');
  outside.type(`cd ${repo}\r`);
  await shows(outside, 'main');
  await until(() => {
    outside.type('\r');
    return box.option('@git_branch') === 'main';
  });
});

test.for([
  ['plain', 'attached'],
  ['plain', 'parked'],
  ['control', 'attached'],
  ['guest', 'attached'],
  ['guest', 'parked'],
  ['own', 'attached'],
])('after kill-server no statusd process remains: %s, %s', async ([link, state], { box }) => {
  box.useLink(link, `[script.s]\ncommand = "echo up; sleep 1000"\nstream = true\n`);
  box.server('#{@s}');
  const client = await box.attach();
  await shows(client, 'up');
  if (state === 'parked') {
    await client.detach();
    await soon(async () => (await statusOf(box)).link.state).toBe('parked');
  }
  box.tmux('kill-server');
  await soon(() => box.processes()).toEqual([]);
});

test('stop clears every value, variable and hook; with no daemon it is no error', async ({
  box,
}) => {
  box.server('#{@git_branch} #{@cpu_cores} #{cpu_icon}', { cwd: box.repo('repo'), start: false });
  const client = await box.attach();
  const state = () =>
    [
      ['show', '-g'],
      ['show', '-p', '-t', 'main'],
      ['showenv', '-gh'],
      ['show-hooks', '-g'],
      ['show-hooks', '-gw'],
    ].map((args) => box.tmux(...args));
  const before = state();
  await box.statusd(['start']);
  await shows(client, /^\[main \d+ [=≡≣]\]$/);
  expect(await box.statusd(['stop'])).toMatchObject({ status: 0, stderr: '' });
  expect(state()).toEqual(before);
  await soon(() => [...box.daemons(), ...box.links()]).toEqual([]);
  expect(await box.statusd(['stop'])).toMatchObject({ status: 0, stderr: '' });
});

test('daemon runs in the foreground, alone, until a signal', async ({ box }) => {
  box.server('#{@hostname_short}', { start: false });
  const daemon = box.statusd(['daemon']);
  await soon(() => box.option('@hostname_short')).not.toBe('');
  expect((await statusOf(box)).pid).toBe(daemon.child.pid);
  expect(await box.statusd(['daemon'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already running'),
  });
  daemon.child.kill('SIGTERM');
  expect((await daemon).status).toBe(0);
  expect(box.option('@hostname_short')).toBe('');
});

test.for([
  ['white', 0],
  ['colour254', 0],
  ['#eff1f5', 0],
  ['default', 0],
  ['colour235', 235],
])('on a bar of %s, a pending check has the ground %d', async ([bar, bg], { box, forge }) => {
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(repo), [run('slow', 'queued')]);
  box.config(forge.section());
  box.server('#{@ci_status}', { cwd: repo, conf: `set -g status-style 'bg=${bar}'` });
  const client = await box.attach();
  await shows(client, 'slow');
  expect(client.styleOf('slow')).toMatchObject({ fg: 3, bg });
});
