import fs from 'node:fs';
import { statusOf } from './support/socket.mjs';
import { expect, needs, oneDaemonAndLink, shows, soon, test } from './support/test.mjs';

const out = async (box, args, options) => {
  const { status, stdout } = await box.statusd(args, options);
  return [status, stdout];
};

test('get gives fields, providers and metadata in each format, with no tmux server', async ({
  box,
}) => {
  const repo = box.repo('repo');
  fs.symlinkSync(repo, box.path('link'));
  await box.statusd(['put', 'app', '{"name":"a, b","up":true,"load":-1}']);
  const cases = [
    [['g', 'git.branch', 'repo'], 'main\n'],
    [['get', 'git.root', '--path', 'link'], `${repo}\n`],
    [['g.p', 'git.dirty', repo], 'false\n'],
    [['g.f', '{branch} ({dirty})', 'git', './repo'], 'main (false)\n'],
    [['g', 'app'], '-1\na, b\ntrue\n'],
    [['g.s', 'app'], "load=-1\nname='a, b'\nup=true\n"],
    [['g.c', 'app'], '-1,"a, b",true\n'],
    [['get.C', 'app'], 'load,name,up\n-1,"a, b",true\n'],
    [['g', 'app', '-f', 'tsv'], '-1\ta, b\ttrue\n'],
    [['g.T', 'app.up'], 'up\ntrue\n'],
    [['g', 'app.up:source'], 'put\n'],
    [['g', 'git.branch:stale', 'repo'], 'false\n'],
    [['f.s', 'git.branch', 'app.up', 'repo'], 'git_branch=main\napp_up=true\n'],
    [['e', 'git.branch + " " + git.dirty', 'repo'], 'main false\n'],
    [['eval', 'git.staged > 0 ? "yes" : app.load * 2', '--path', repo], '-2\n'],
  ];
  for (const [args, stdout] of cases) {
    expect([args, await out(box, args)]).toEqual([args, [0, stdout]]);
  }
  expect(await box.get('app:age')).toMatch(/^\d+$/);
  expect(JSON.parse((await box.statusd(['g.j', 'git.branch'], { cwd: repo })).stdout)).toEqual({
    ok: true,
    data: 'main',
    age_ms: expect.any(Number),
    stale: false,
  });
  for (const args of [
    ['g', 'git'],
    ['g', 'app.other'],
    ['f', 'git.branch'],
    ['e', 'git.branch + "!"'],
  ]) {
    expect([args, await out(box, args)]).toEqual([args, [1, '']]);
  }
});

test('sh output is safe to eval whatever the branch is called', async ({ box }) => {
  const branch = "a'$(touch${IFS}ran)`id`;b";
  const repo = box.repo('repo', { branch });
  const { stdout } = await box.run('sh', ['-c', 'eval "$(statusd g.s git)"; printf %s "$branch"'], {
    cwd: repo,
  });
  expect([stdout, box.read('repo/ran')]).toEqual([branch, undefined]);
});

test('put shows at once, by directory, and goes stale after its ttl', async ({ box }) => {
  const project = box.mkdir('project/sub');
  box.server('#{@deploy_state} #{@deploy_stale}', { cwd: project });
  const client = await box.attach();
  await box.statusd(['put', 'deploy', '{"state":"everywhere"}']);
  await shows(client, 'everywhere 0');
  await box.statusd(['store', 'deploy', '-', '--path', 'project', '--ttl', '300ms'], {
    input: '{"state":"here"}',
  });
  await shows(client, 'here 1');
  expect([await box.get('deploy.state'), await box.get('deploy.state:stale', project)]).toEqual([
    'everywhere',
    'true',
  ]);
  const fetching = box.statusd(['fetch', 'deploy.state', project]);
  await box.statusd(['p', 'deploy', '{"state":"renewed"}', 'project']);
  expect((await fetching).stdout).toBe('renewed\n');
});

test("put refuses a built-in's or a script's name", async ({ box }) => {
  box.config('[script.todo]\ncommand = "true"');
  for (const name of ['git', 'cpu_usage', 'todo']) {
    expect(await box.statusd(['put', name, '1'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('choose another name'),
    });
  }
});

test('watch prints the value, then changes of that key alone', async ({ box }) => {
  const put = (a, b) => box.statusd(['put', 'x', JSON.stringify({ a, b })]);
  await put(1, 1);
  const watch = box.statusd(['w', 'x.a']);
  await soon(() => watch.output()).toBe('1\n');
  await put(1, 2);
  await put(2, 2);
  await soon(() => watch.output()).toBe('1\n2\n');
  await box.statusd(['kill']);
  expect([(await watch).status, box.daemons()]).toEqual([2, []]);
});

test('list and status are JSON in a pipe, and tables on a terminal', async ({ box }) => {
  const repo = box.repo('repo');
  await box.get('git.branch', repo);
  const json = async (command) => JSON.parse((await box.statusd([command])).stdout);
  expect((await json('l')).entries).toContainEqual({
    key: 'git.branch',
    path: repo,
    age_ms: expect.any(Number),
    stale: false,
  });
  expect(await json('s')).toMatchObject({
    pid: box.daemons()[0],
    uptime_secs: expect.any(Number),
    cache_entries: 6,
    active_watchers: 0,
    requests_total: 3,
    providers: expect.any(Array),
  });
  const screen = box.terminal(
    'sh',
    ['-c', 'for c in list status; do statusd -S tmux.sock $c; done; echo end'],
    { rows: 40, env: { NO_COLOR: '1' } },
  );
  await soon(() => screen.text()).toMatch(
    /^KEY +VALUE +AGE +PATH\ngit\.branch +main +\S+ +\/[^]*link +no tmux server[^]*git +running in \/[^]*end/,
  );
  expect(screen.raw).not.toContain('\x1b');
});

test('check exits 0 when healthy, 1 when not, and 2 on an error', async ({ box }) => {
  const statusOfCheck = async (...args) => (await box.statusd(['check', ...args])).status;
  expect([
    await statusOfCheck(),
    await statusOfCheck('cpu.cores'),
    await statusOfCheck('git.branch'),
    await statusOfCheck('nope'),
  ]).toEqual([0, 0, 1, 2]);
  box.config('colour = 1\n[script.bad]\ncommand = "exit 9"');
  expect(await out(box, ['c', 'config'])).toEqual([
    1,
    expect.stringContaining('config.toml:1: unknown key colour'),
  ]);
  await soon(() => out(box, ['c', 'providers'])).toEqual([
    1,
    expect.stringContaining('FAIL bad: exited with status 9'),
  ]);
  expect(await statusOfCheck('bad.value')).toBe(1);
});

test('a daemon with no server exits when idle, but not under a watcher', async ({ box }) => {
  box.config('idle_exit = "1s"\n[script.n]\ncommand = "echo $$"\ninterval = "500ms"');
  const watch = box.statusd(['watch', 'n.value']);
  await soon(() => watch.output().split('\n').length).toBeGreaterThan(5);
  watch.child.kill();
  await soon(() => box.processes()).toEqual([]);
});

test('a daemon with no server takes on the one that starts later, and keeps what was put', async ({
  box,
}) => {
  await box.statusd(['put', 'early', '"kept"']);
  box.server('#{@early}');
  await shows(await box.attach(), 'kept');
  await oneDaemonAndLink(box);
});

test('--socket names a daemon of its own, and kill exits 1 if it does not end in time', async ({
  box,
}) => {
  const daemon = box.statusd(['d', '--socket', 'own.sock']);
  await soon(() => fs.existsSync(box.path('own.sock'))).toBe(true);
  expect(JSON.parse((await box.statusd(['status', '--socket', 'own.sock'])).stdout).pid).toBe(
    daemon.child.pid,
  );
  daemon.child.kill('SIGSTOP');
  expect((await box.statusd(['k', '--socket', 'own.sock', '--timeout', '0.2'])).status).toBe(1);
  daemon.child.kill('SIGCONT');
  expect([
    (await box.statusd(['kill', '--socket', 'own.sock'])).status,
    (await daemon).status,
  ]).toEqual([0, 0]);
});

test('providers lists each field with its tmux name, value and description', async ({ box }) => {
  const { stdout } = await box.statusd(['providers', 'git'], { cwd: box.repo('repo') });
  expect(stdout).toMatch(/^git\.branch +#\{@git_branch\} +main +The branch;/m);
  expect((await statusOf(box)).computing.every(({ key }) => key === 'git')).toBe(true);
});

test('providers with no name gives one line for each provider', async ({ box }) => {
  box.config('[script.own]\ncommand = "echo hello"');
  const { stdout } = await box.statusd(['providers'], { cwd: box.repo('repo') });
  expect(stdout).toMatch(/^#\{@git\} +main +The /m);
  expect(stdout).toMatch(/^#\{@own\} +hello +Your script\.$/m);
  expect(stdout).not.toMatch(/`|#\[|git_branch/);
});

test('check warns of a missing config, a glob in watch and an unknown field, and passes', async ({
  box,
}) => {
  expect(await out(box, ['check', 'config'])).toEqual([
    0,
    expect.stringMatching(/^warn config: \S+config\.toml does not exist[^\n]*\n?$/),
  ]);
  box.config('[script.a]\ncommand = "echo x=1"\noutput = "kv"\nformat = "{y}"\nwatch = ["*.md"]');
  const { status, stdout } = await box.statusd(['check']);
  expect([status, stdout.match(/^warn .*script\.a\.watch: "\*\.md"/gm).length]).toEqual([0, 1]);
  expect(stdout).toMatch(/^warn .*field y, but a /m);
  box.server('#{@a}');
  expect(await box.statusd(['start'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('not as a glob'),
  });
});

test('memory, disk, uptime, load and cores agree with the tools of this machine', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const tool = async (command) => (await box.run('sh', ['-c', command])).stdout.trim();
  const pairs = [
    ['memory.percent', `free | awk '/^Mem/ { print 100 * ($2 - $7) / $2 }'`, 2],
    ['disk.percent', 'df --output=pcent / | tr -dc 0-9', 1],
    ['uptime.seconds', 'echo $(($(date +%s) - $(date -d "$(uptime -s)" +%s)))', 35],
    ['load.load15', `uptime | awk '{ print $NF }'`, 0.3],
    ['cpu.cores', 'getconf _NPROCESSORS_ONLN', 0],
  ];
  for (const [key, command, tolerance] of pairs) {
    await soon(async () =>
      Math.abs(parseFloat(await box.get(key)) - parseFloat(await tool(command))),
    ).toBeLessThanOrEqual(tolerance);
  }
});

test('from a directory that was removed, get starts the daemon and answers', async ({ box }) => {
  const script = 'cd gone && rmdir ../gone && KUBECONFIG=k statusd -S "$0" get memory.total';
  box.mkdir('gone');
  expect(await box.run('sh', ['-c', script, box.socket])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^[\d.]+[MGT]\n$/),
  });
});

test("beachcomber's names answer, on the command line and in tmux", async ({ box }) => {
  box.sysroot({
    'proc/loadavg': '1.50 2.25 3.75 1/100 1',
    'proc/uptime': `${2 * 86_400 + 3 * 3600 + 4 * 60 + 5} 0`,
    'proc/sys/kernel/hostname': 'box.example',
    'proc/net/route': 'Iface\neth0 00000000 0100A8C0 0003 0 0 100 00000000',
    'sys/class/net/tun3/tun_flags': '0x1',
    'sys/class/net/tun3/operstate': 'up',
    ...Object.fromEntries(
      Object.entries({
        type: 'Battery',
        status: 'Discharging',
        energy_now: 2e7,
        energy_full: 4e7,
        power_now: 1e7,
      }).map(([name, value]) => [`sys/class/power_supply/BAT0/${name}`, value]),
    ),
  });
  const expected = {
    'load.one': '1.5',
    'load.five': '2.25',
    'load.fifteen': '3.75',
    'hostname.name': 'box.example',
    'uptime.days': '2',
    'uptime.hours': '3',
    'uptime.minutes': '4',
    'battery.status': 'discharging',
    'battery.time_remaining_secs': '7200',
    'network.vpn_active': 'true',
    'network.vpn_name': 'tun3',
    'network.online': 'true',
    'git.conflicted': '0',
  };
  box.env.STATUSD_PLATFORM = 'linux';
  const repo = box.repo('repo');
  box.server('#{@load_five} #{@git_conflicted} #{@network_vpn_active}', { cwd: repo });
  await shows(await box.attach(), '2.25 0 1');
  for (const [key, value] of Object.entries(expected)) {
    expect([key, await box.get(key, repo)]).toEqual([key, value]);
  }
  expect(await box.get('load')).not.toContain('five');
});
