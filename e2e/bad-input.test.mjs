import fs from 'node:fs';
import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';

function expectOneMessage({ status, stdout, stderr }, pattern) {
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^statusd: .*\n$/);
  expect(stderr).toMatch(pattern);
}

test('no tmux', async ({ box }) => {
  fs.rmSync(box.path('bin/tmux'));
  for (const command of ['start', 'demo']) {
    expectOneMessage(
      await box.statusd([command], { env: { PATH: box.path('bin') } }),
      /tmux is not installed.*apt install tmux/,
    );
  }
});

test('a tmux older than 3.2', async ({ box }) => {
  box.script(
    'bin/tmux',
    '[ "$1" = -V ] && echo "tmux 3.1c" || { echo "unknown option -- N" >&2; exit 1; }',
  );
  expectOneMessage(await box.statusd(['start']), /3\.1c.*3\.2 or later/);
});

test('no server, and none is started', async ({ box }) => {
  expectOneMessage(await box.statusd(['start']), /no tmux server is running on .*tmux\.sock/);
  expect(box.processes()).toEqual([]);
});

test.for([
  [['get', 'cpu.usge'], /did you mean cpu\.usage\?/],
  [['get', 'git_branch'], /did you mean git\.branch\?/],
  [['get', 'zzzzzzzzzzzz'], /statusd providers/],
  [['get', 'cpu:size'], /expected :age/],
  [['refresh', 'gti'], /did you mean/],
  [['tail', 'cpu.usge'], /did you mean cpu\.usage/],
  [['providers', 'batery'], /did you mean battery/],
  [['get'], /missing required argument/],
  [['get', 'cpu', '.', 'more'], /too many arguments/],
  [['get', '-f', 'xml', 'cpu'], /Allowed choices/],
  [['stauts'], /did you mean `statusd status`/],
  [['help', 'stup'], /did you mean `statusd setup`/],
  [['check', 'confg'], /did you mean `statusd check config`/],
  [['put', 'x', '{oops'], /expected JSON/],
  [['put', 'x', '1', '--ttl', 'soon'], /Expected a duration/],
  [['put', 'a b', '1'], /cannot be a name/],
  [['init', 'csh'], /expected bash, zsh, fish/],
  [['hook', 'install'], /not in a git repository/],
])('statusd %j', async ([args, pattern], { box }) => {
  expectOneMessage(await box.statusd(args), pattern);
});

test('a stale $TMUX leaves no daemon behind', async ({ box }) => {
  expectOneMessage(
    await box.statusd(['start'], { env: { TMUX: `${box.socket},1,0` } }),
    /no tmux server/,
  );
  await soon(() => box.processes()).toEqual([]);
});

test('a path that does not exist is no data, with a hint', async ({ box }) => {
  expect(await box.statusd(['get', 'git.branch', 'cpu.usage'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('statusd fetch'),
  });
});

test('a broken section is reported with its line, and disables that provider alone', async ({
  box,
}) => {
  const path = box.config('[load]\nwidth = 1\n\n[cpu]\nintervall = "2s"\n');
  box.server('#{@cpu_usage}|#{@load_load1}', { start: false });
  expectOneMessage(
    await box.statusd(['start']),
    `${path}:5: unknown key cpu.intervall; did you mean interval?`,
  );
  await soon(() => box.option('@load_load1')).toMatch(/^\d/);
  expectOneMessage(await box.statusd(['get', 'cpu.usage']), /config\.toml:5/);
});

test('started by run-shell, a config problem shows in tmux, also to someone who attaches later', async ({
  box,
}) => {
  box.config('seat = "window"\n');
  box.server('');
  await statusOf(box);
  await shows(
    await box.attach(undefined, { cols: 250 }),
    /config\.toml:1: seat: expected one of "auto". "guest". "own". found "window"/,
  );
});

test('started by run-shell, a fatal message shows in tmux', async ({ box }) => {
  box.write('run', '');
  box.server('', { start: false });
  const client = await box.attach(undefined, { cols: 250 });
  box.tmux('run-shell', '-b', 'statusd start');
  await soon(() => client.text()).toContain('is not a folder; remove it');
});

test("another tmux first on PATH is not run: the server's own is", async ({ box }) => {
  box.script('other/tmux', 'touch "$SANDBOX/ran"; exit 1');
  box.env.PATH = `${box.path('other')}:${box.env.PATH}`;
  box.server('#{@cpu_cores}');
  await shows(await box.attach(), /\d/);
  expect(box.read('ran')).toBeUndefined();
});

test('a new daemon, like a running one, reports a wrong option in tmux', async ({ box }) => {
  box.server('#{@cpu}', { conf: 'set -g @statusd-cpu-intervall 5s', start: false });
  await box.attach();
  for (const command of ['start', 'start', 'restart']) {
    expect(await box.statusd([command])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('`tmux set -gu @statusd-cpu-intervall`'),
    });
  }
});

test.for([
  ['cut short', (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ['overwritten in the middle', (bytes) => bytes.fill(0xff, 2000, 60_000)],
  ['zeroed after its heading', (bytes) => bytes.fill(0, 160)],
])('a cache of compiled code that is %s is ignored and replaced', async ([, damage], { box }) => {
  const path = box.path('home/.cache/statusd/compiled');
  box.server('#{@cpu_cores}', { start: false });
  await box.statusd(['start']);
  await soon(() => fs.existsSync(path)).toBe(true);
  await box.statusd(['stop']);
  const damaged = damage(fs.readFileSync(path));
  fs.writeFileSync(path, damaged);

  expect(await box.statusd(['start'])).toMatchObject({ status: 0, stderr: '' });
  await soon(() => box.option('@cpu_cores')).toMatch(/^\d+$/);
  await soon(() => fs.readFileSync(path).equals(damaged)).toBe(false);
});

test.for([
  [24, 'start'],
  [40, 'start'],
  [40, 'get cpu.cores'],
])(
  'with at most %i open files, %s says so and leaves no daemon',
  async ([most, words], { box }) => {
    box.server('#{@cpu_cores}', { start: false });
    const line = `ulimit -n ${most}; exec statusd -S tmux.sock ${words}`;
    expectOneMessage(await box.run('sh', ['-c', line]), /too few file descriptors.*ulimit -n/);
    expect(box.daemons()).toEqual([]);
  },
);
