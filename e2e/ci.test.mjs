import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { Forge, run, workflow } from './support/forge.mjs';
import { CLI } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import {
  beforeEach,
  describe,
  expect,
  needs,
  shows,
  soon,
  test,
  TICKER,
  ticks,
} from './support/test.mjs';

function project(box, forge, data, { config = '', host = '' } = {}) {
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r.git' });
  const commit = box.git(repo, 'rev-parse', 'HEAD');
  forge.set('o/r', commit, data);
  box.config(`${config}\n${forge.section('github', host)}`);
  return { repo, commit };
}
const ciErrors = async (box) =>
  (await statusOf(box)).providers.find(({ name }) => name === 'ci').errors;

test('pending turns into a result, with a message if notify is on', async ({ box, forge }) => {
  const { repo, commit } = project(box, forge, [run('a', 'success'), run('b', 'queued')], {
    config: '[ci]\nttl = "200ms"\nnotify = true',
  });
  box.server('#{@ci} #{@ci_total}', { cwd: repo });
  const client = await box.attach();
  await shows(client, ' ●1 ✓1  2');
  forge.set('o/r', commit, [run('a', 'success'), run('b', 'failure')]);
  await shows(
    client,
    new RegExp(`statusd: CI failed on ${commit.slice(0, 7)} \\(1 of 2 checks\\)`),
  );
  client.type(' ');
  await shows(client, ' ✗1 ✓1  2');
  expect(await box.get('ci.url', repo)).toBe('https://ci.example/b');
});

test('a push is noticed at once, whatever the ttl', async ({ box, forge }) => {
  const { repo } = project(box, forge, [], { config: '[ci]\nttl = "1h"' });
  box.git('.', 'init', '--bare', 'origin.git');
  box.git(repo, 'config', 'remote.origin.pushurl', box.path('origin.git'));
  const commit = box.commit(repo);
  box.server('#{@ci_state}', { cwd: repo });
  const client = await box.attach();
  await shows(client, 'unpushed');
  forge.set('o/r', commit, [run('a', 'queued')]);
  box.git(repo, 'push', 'origin', 'main');
  await shows(client, 'pending');
});

test('a green commit that is pushed to another branch is asked about again', async ({
  box,
  forge,
}) => {
  const passed = { runs: [run('a', 'success', 1)], workflows: [workflow(1, 'success')] };
  const { repo, commit } = project(box, forge, passed, { config: '[ci]\nttl = "1h"' });
  box.git('.', 'init', '--bare', 'origin.git');
  box.git(repo, 'config', 'remote.origin.pushurl', box.path('origin.git'));
  box.git(repo, 'push', 'origin', 'main:topic');
  box.server('#{@ci_state}', { cwd: repo });
  const client = await box.attach();
  await shows(client, 'success');
  forge.set('o/r', commit, { ...passed, workflows: [workflow(2, 'failure'), ...passed.workflows] });
  box.git(repo, 'push', 'origin', 'main');
  await shows(client, 'failure');
});

test('gh auth switch needs no restart', async ({ box, forge }) => {
  const { repo } = project(box, forge, [run('a', 'success')], { config: '[ci]\nttl = "1h"' });
  const signIn = (user) =>
    box.write('home/.config/gh/hosts.yml', `forge.example:\n  user: ${user}\n`);
  box.script('bin/gh', 'sed -n "s/.*user: //p" ~/.config/gh/hosts.yml');
  forge.intercept = (_, { headers }) =>
    headers.authorization === 'Bearer work' ? undefined : [404, {}, { message: 'Not for you' }];
  signIn('home');
  box.server('#{@ci_state}', { cwd: repo });
  const client = await box.attach();
  await shows(client, 'unknown');
  expect(await ciErrors(box)).toEqual([expect.stringContaining('it says: Not for you')]);
  expect((await box.statusd(['doctor'], { cwd: repo })).stdout).toContain('it says: Not for you');
  signIn('work');
  await shows(client, 'success');
});

test('status and ci -v say what a token leaves unseen', async ({ box, forge }) => {
  box.env.GH_ENTERPRISE_TOKEN = 'fine-grained';
  const { repo } = project(box, forge, {
    workflows: [workflow(1, 'success')],
    runs: [run('a', 'success', 1)],
  });
  forge.intercept = ({ pathname }) => (pathname.endsWith('check-runs') ? [403] : undefined);
  box.server('#{@ci}', { cwd: repo });
  await shows(await box.attach(), ' ✓1 ');
  const unseen = expect.stringContaining("other apps' checks are missing");
  expect(await box.statusd(['status'])).toMatchObject({ stdout: unseen });
  expect(await box.statusd(['ci', '-v'], { cwd: repo })).toMatchObject({
    status: 0,
    stderr: unseen,
  });
});

test('the section that it suggests for a remote with a port works when pasted', async ({
  box,
  forge,
}) => {
  const repo = box.repo('repo', { remote: `${forge.url}/o/r` });
  forge.set('o/r', box.git(repo, 'rev-parse', 'HEAD'), {
    statuses: [{ context: 'a', status: 'success' }],
  });
  const { stderr } = await box.statusd(['ci'], { cwd: repo });
  box.config(`${/\[ci\.hosts\S+\]/.exec(stderr)[0]}\nkind = "gitea"`);
  expect((await box.statusd(['ci'], { cwd: repo })).stdout).toBe('success\n');
});

test('ten panes and a worktree on one commit have one poller, which waits as told', async ({
  box,
  forge,
}) => {
  const { repo } = project(box, forge, [run('a', 'queued')], {
    config: `publish = ["ticker"]\n${TICKER}[ci]\nttl = "300ms"`,
  });
  box.git(repo, 'worktree', 'add', '../tree');
  box.server('#{@ci_state}:#{@ci_stale}', {
    cwd: repo,
    conf: 'set -g window-status-format "#{?@ci_state,,}"',
    start: false,
  });
  for (let i = 0; i < 9; i++) {
    box.tmux('new-window', '-c', i % 2 ? box.path('tree') : box.mkdir(`repo/${i}`));
  }
  const client = await box.attach();
  await box.statusd(['start']);
  await shows(client, 'pending:0');
  forge.intercept = () => [429, { 'retry-after': '3600' }];
  await soon(() => ciErrors(box)).toEqual([
    expect.stringContaining('rate-limiting requests; waiting until'),
  ]);
  await box.statusd(['refresh'], { cwd: repo });
  await ticks(box, 6);
  expect(forge.requests.filter(({ status }) => status === 429)).toHaveLength(1);
  await shows(client, 'pending:1');
});

test('a hidden pane sends no request until it is shown', async ({ box, forge }) => {
  const { repo } = project(box, forge, [run('a', 'success')], {
    config: `publish = ["ticker"]\n${TICKER}`,
  });
  box.server('#{@ci_state}');
  box.tmux('new-window', '-d', '-c', repo);
  const client = await box.attach();
  await ticks(box, 4);
  expect(forge.requests).toEqual([]);
  box.tmux('next-window', '-t', 'main');
  await shows(client, 'success');
});

test('the cache survives a restart; offline it is stale; with nothing known the state is unknown', async ({
  box,
  forge,
}) => {
  box.env.WORK_TOKEN = 'secret-token';
  box.env.STATUSD_LOG = 'trace';
  const { repo } = project(box, forge, [run('a', 'success')], { host: 'token_env = "WORK_TOKEN"' });
  expect(await box.get('ci.state', repo)).toBe('success');
  expect(forge.requests[0].headers.authorization).toBe('Bearer secret-token');
  const sent = forge.requests.length;
  await box.statusd(['stop']);
  expect(await box.get('ci.state', repo)).toBe('success');
  expect(forge.requests).toHaveLength(sent);

  forge.close();
  await box.statusd(['refresh'], { cwd: repo });
  expect([await box.get('ci.state', repo), await box.get('ci.state:stale', repo)]).toEqual([
    'success',
    'true',
  ]);
  expect(await box.statusd(['fetch', 'ci.state', repo])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot reach'),
  });
  box.commit(repo);
  await soon(() => box.get('ci.state', repo)).toBe('unknown');
  expect(await ciErrors(box)).toEqual([
    expect.stringMatching(/cannot reach forge\.example.*ECONNREFUSED/),
  ]);
  expect((await box.run('grep', ['-r', 'secret-token', 'home'])).status).toBe(1);
});

test('refresh asks again, conditionally, and the next get has the new value', async ({
  box,
  forge,
}) => {
  const { repo, commit } = project(box, forge, [run('a', 'failure')]);
  expect(await box.get('ci.state', repo)).toBe('failure');
  forge.set('o/r', commit, [run('a', 'success')]);
  forge.requests.length = 0;
  await box.statusd(['refresh'], { cwd: repo });
  expect(await box.get('ci.state', repo)).toBe('success');
  expect(forge.requests.map(({ status }) => status).sort()).toEqual([200, 304, 304, 304]);
});

test('an unknown host is named in status, and a repository with no remote has no data', async ({
  box,
}) => {
  const repo = box.repo('repo');
  expect((await box.statusd(['get', 'ci.state', repo])).status).toBe(1);
  box.git(repo, 'remote', 'add', 'origin', 'https://user:hunter2@unknown.invalid/o/r');
  await soon(() => box.get('ci.state', repo)).toBe('unknown');
  expect(await ciErrors(box)).toEqual([
    'unknown.invalid is not a known forge; add [ci.hosts."unknown.invalid"] with its kind to the config',
  ]);
});

test('an indicator runs only while it is trusted, once for each commit and again on refresh', async ({
  box,
  forge,
}) => {
  const { repo } = project(box, forge, [run('built-in', 'success')]);
  box.write('repo/.git/info/exclude', '.ci-status-indicator');
  const indicator = (word) =>
    box.script(
      'repo/.ci-status-indicator',
      `echo run >> ../runs; echo '#[fg=blue]${word}#(touch ../ran)'; exit 1`,
    );
  const path = indicator('own');
  box.server('#{E:@ci_status}', { cwd: repo });
  const client = await box.attach();
  await shows(client, 'built-in');
  expect(await ciErrors(box)).toEqual([expect.stringContaining(`${path} is not trusted`)]);
  expect(box.lines('runs')).toEqual([]);

  await box.statusd(['trust', repo]);
  await shows(client, 'own#(touch ../ran)');
  expect(client.styleOf('own').fg).toBe(4);
  box.commit(repo);
  await soon(() => box.lines('runs').length).toBe(2);
  box.git(repo, 'reset', '--hard', 'HEAD~');
  await box.get('ci.status', repo);
  expect(box.lines('runs')).toHaveLength(2);
  await box.statusd(['refresh'], { cwd: repo });
  await soon(() => box.lines('runs').length).toBe(3);

  indicator('changed');
  await shows(client, 'built-in');
  await box.statusd(['trust'], { cwd: repo });
  await shows(client, /changed/);
  await box.statusd(['trust', '--revoke', path]);
  await shows(client, 'built-in');
  expect([box.lines('runs').length, box.read('ran')]).toEqual([4, undefined]);
});

describe('over TLS', () => {
  beforeEach(({ skip }) => needs(skip, 'openssl'));

  async function secureForge(box, onTestFinished, host) {
    const forge = await new Forge().listenOverTls(box);
    onTestFinished(() => forge.close());
    return { forge, repo: project(box, forge, [run('a', 'success')], { host }).repo };
  }

  test('a private authority is refused with the cure, and taken from NODE_EXTRA_CA_CERTS', async ({
    box,
    onTestFinished,
  }) => {
    const { repo } = await secureForge(box, onTestFinished);
    expect(await box.statusd(['ci'], { cwd: repo })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('set ca_file'),
    });
    box.env.NODE_EXTRA_CA_CERTS = box.path('home/ca.pem');
    expect(await box.get('ci.state', repo)).toBe('success');
  });

  test('ca_file, HTTPS_PROXY and NO_PROXY work', async ({ box, onTestFinished }) => {
    const { forge, repo } = await secureForge(box, onTestFinished, 'ca_file = "~/ca.pem"');
    const tunnels = [];
    const proxy = createServer().on('connect', (request, client) => {
      const upstream = connect(Number(request.url.split(':')[1]), '127.0.0.1', () => {
        tunnels.push(upstream.localPort);
        client.write('HTTP/1.1 200 OK\r\n\r\n');
        client.pipe(upstream).pipe(client);
      });
      for (const socket of [client, upstream]) socket.on('error', () => {});
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => proxy.close());
    const HTTPS_PROXY = `http://127.0.0.1:${proxy.address().port}`;
    expect(
      (await box.statusd(['ci'], { cwd: repo, env: { HTTPS_PROXY, NO_PROXY: 'x, 127.0.0.1' } }))
        .stdout,
    ).toBe('success\n');
    expect(tunnels).toEqual([]);
    // Requests are counted, not tunnels: Node 24 may drop a tunnel before using it.
    const tunnelled = [];
    forge.intercept = (_, { socket }) => void tunnelled.push(tunnels.includes(socket.remotePort));
    expect((await box.statusd(['ci'], { cwd: repo, env: { HTTPS_PROXY } })).stdout).toBe(
      'success\n',
    );
    expect(new Set(tunnelled)).toEqual(new Set([true]));
  });
});

test('ALL_PROXY may name a SOCKS proxy', async ({ box, forge, onTestFinished }) => {
  const { repo } = project(box, forge, [run('a', 'success')]);
  const asked = new Set();
  // RFC 1928, with no authentication, for the one forge.
  const proxy = createTcpServer(async (client) => {
    await once(client, 'data');
    client.write(Buffer.from([5, 0]));
    const [request] = await once(client, 'data');
    asked.add(request.readUInt16BE(request.length - 2));
    const upstream = connect(forge.server.address().port, '127.0.0.1');
    client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    for (const socket of [client, upstream]) socket.on('error', () => {});
    client.pipe(upstream).pipe(client);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close());
  const env = { ALL_PROXY: `socks5h://127.0.0.1:${proxy.address().port}` };
  expect((await box.statusd(['ci'], { cwd: repo, env })).stdout).toBe('success\n');
  expect([...asked]).toEqual([forge.server.address().port]);
});

describe('statusd ci beside the real hub', () => {
  beforeEach(({ skip }) => needs(skip, 'hub'));

  async function both(box, forge, data, args) {
    const repo = fs.existsSync(box.path('repo'))
      ? box.path('repo')
      : box.repo('repo', { remote: 'git@github.localhost:o/r.git' });
    forge.set('o/r', box.git(repo, 'rev-parse', 'HEAD'), data);
    box.config(forge.section().replace('forge.example', 'github.localhost'));
    const env = {
      GITHUB_HOST: 'github.localhost',
      HUB_TEST_HOST: forge.url,
      GITHUB_TOKEN: 'x',
      GITHUB_USER: 'u',
    };
    const outcomes = await Promise.all([
      box.statusd(['ci', ...args], { cwd: repo }),
      box.run('hub', ['ci-status', ...args], { cwd: repo, env }),
    ]);
    return outcomes.map(({ status, stdout }) => [status, stdout]);
  }
  const MIXED = {
    runs: [
      run('Zeta', 'success'),
      run('alpha', 'neutral'),
      run('skip', 'skipped'),
      run('slow', 'in_progress'),
      run('late', 'timed_out'),
      run('beta', 'failure'),
    ],
    statuses: [
      { context: 'Lint', state: 'error', target_url: '' },
      { context: 'a-longer/name', state: 'success', target_url: 'https://ci.example/s' },
    ],
  };

  test('the same words and exit codes', async ({ box, forge }) => {
    const states = [
      'neutral',
      'success',
      'queued',
      'cancelled',
      'timed_out',
      'action_required',
      'failure',
    ];
    const cases = [
      [],
      ...states.map((state, i) => [run('a', state), run('b', states[i - 1] ?? 'skipped')]),
      MIXED,
    ];
    const words = [];
    for (const data of cases) {
      const [ours, theirs] = await both(box, forge, data, []);
      expect(ours).toEqual(theirs);
      words.push(ours.join(' ').trim());
    }
    expect(words).toEqual([
      '3 no status',
      '0 neutral',
      '0 success',
      '2 pending',
      '1 cancelled',
      '1 timed_out',
      '1 action_required',
      '1 failure',
      '1 error',
    ]);
  });

  test.for([
    ['-v'],
    ['-v', '--color'],
    ['-v', '--color=never', 'HEAD'],
    ['--color', 'main', '-f', '%sC%<(14)%t%Creset|%S|%U 100%%%n'],
    ['-f', '%t,'],
  ])('the same list, case %#', async (args, { box, forge }) => {
    const [ours, theirs] = await both(box, forge, MIXED, args);
    expect(ours).toEqual(theirs);
    expect(ours[1]).toContain('Zeta');
  });

  test("hub's faults are the differences", async ({ box, forge }) => {
    const many = [
      ...Array.from({ length: 130 }, (_, i) => run(`ok${i}`, 'success')),
      run('last', 'failure'),
    ];
    expect(await both(box, forge, many, [])).toEqual([
      [1, 'failure\n'],
      [0, 'success\n'],
    ]);
    const superseded = {
      runs: [run('a', 'failure', 1), run('a', 'success', 2)],
      workflows: [workflow(2, 'success', { workflow_id: 1 }), workflow(1, 'failure')],
    };
    expect(await both(box, forge, superseded, [])).toEqual([
      [0, 'success\n'],
      [1, 'failure\n'],
    ]);
    expect(await both(box, forge, [run('a', 'skipped')], [])).toEqual([
      [0, 'success\n'],
      [3, 'no status\n'],
    ]);
    forge.intercept = ({ pathname }) => (pathname.endsWith('check-runs') ? [403] : undefined);
    expect(await both(box, forge, { statuses: [{ context: 'a', state: 'success' }] }, [])).toEqual([
      [1, ''],
      [0, 'success\n'],
    ]);
  });
});

test('statusd ci --wait, --json and --open need no daemon', async ({ box, forge }) => {
  const { repo, commit } = project(box, forge, [run('a', 'success'), run('b', 'queued')], {
    config: '[ci]\nttl = "100ms"',
  });
  box.env.BROWSER = box.script('browser', 'echo "$1" > "$SANDBOX/opened"');
  const waiting = box.statusd(['ci', '--wait', '--json', '--open'], { cwd: repo });
  await soon(() => forge.requests.length).toBeGreaterThan(6);
  forge.set('o/r', commit, [run('a', 'success'), run('b', 'failure')]);
  const { status, stdout, stderr } = await waiting;
  expect([status, stderr, box.read('opened')]).toEqual([
    1,
    '1 pending, 1 passed, 0 failed\n',
    'https://ci.example/b\n',
  ]);
  expect(JSON.parse(stdout)).toMatchObject({
    commit,
    state: 'failure',
    failed: 1,
    total: 2,
    checks: [{ name: 'b' }, { name: 'a' }],
  });
  expect(box.daemons()).toEqual([]);
});

test.for([
  ['github', { workflows: [workflow(1, 'waiting', { name: 'deploy' })] }],
  [
    'gitlab',
    {
      pipelines: [{ id: 1, status: 'manual' }],
      statuses: [{ name: 'deploy', status: 'manual', pipeline_id: 1 }],
    },
  ],
])('--wait ends when a manual job blocks, on %s', async ([kind, data], { box, forge }) => {
  const { repo } = project(box, forge, data);
  forge.project('o/r', { reviewers: 1 });
  box.config(forge.section(kind));
  expect(await box.statusd(['ci', '--wait'], { cwd: repo })).toMatchObject({
    status: 2,
    stdout: 'pending\n',
    stderr: expect.stringMatching(/blocked until .*manual job: deploy/),
  });
});

test('--wait, held back by a rate limit, says when it will poll next', async ({ box, forge }) => {
  const { repo } = project(box, forge, [run('a', 'queued')]);
  const limit = {
    'x-ratelimit-limit': 60,
    'x-ratelimit-remaining': 50,
    'x-ratelimit-reset': Math.floor(Date.now() / 1000) + 3600,
  };
  forge.intercept = async (url) => (await forge.answer(url)).with(1, limit);
  const screen = box.terminal(CLI, ['ci', '--wait'], { cwd: repo, cols: 120 });
  await soon(() => screen.text()).toMatch(/1 pending.*next poll at \d\d:\d\d:\d\d, to stay within/);
});
