import fs from 'node:fs';
import { CLI, ROOT } from './support/sandbox.mjs';
import { ask, openSocket, records, statusOf } from './support/socket.mjs';
import {
  describe,
  expect,
  oneDaemonAndLink,
  shows,
  soon,
  test,
  TICKER,
  ticks,
  until,
} from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

describe.for(['plain', 'control', 'guest', 'own'])('a %s link goes on', (link) => {
  test('after attach -d', async ({ box }) => {
    await running(box, { link });
    await stillWorks(box, await box.attach(['attach', '-d', '-t', 'main']));
  });

  test('after detach-client -a, and after being killed', async ({ box }) => {
    const client = await running(box, { link });
    box.tmux('detach-client', '-a', '-t', client.name);
    await stillWorks(box, client);
    for (const pick of [
      () => box.links()[0],
      () => box.linkClients()[0],
      () => box.linkClients().at(-2) ?? box.linkClients()[0],
      () => box.linkClients().at(-1),
    ]) {
      process.kill(await until(pick), 'SIGKILL');
      await stillWorks(box, client);
    }
  });

  test('after its session is renamed, and killed', async ({ box }) => {
    await running(box, { link });
    const other = await box.attach(['new', '-s', 'other'], { cwd: box.path('repo') });
    box.tmux('rename-session', '-t', (await statusOf(box)).link.session ?? 'main', 'renamed');
    await stillWorks(box, other);
    box.tmux('kill-session', '-t', 'renamed');
    await stillWorks(box, other);
  });
});

test('a link that breaks during any of its first batches is replaced by one that publishes', async ({
  box,
}) => {
  // The first link breaks at its first batch, the second at its second, and so on.
  const preload = `const fs = require('fs'), { writeSync } = fs;
    let [link, batch] = [1, 0];
    fs.writeSync = (fd, ...rest) => {
      if (link > 5 || !/ end \\d| \\d \\d'/.test(rest[0]) || !fs.fstatSync(fd).isFIFO() || ++batch < link) {
        return writeSync(fd, ...rest);
      }
      fs.appendFileSync(process.env.SANDBOX + '/broken', link + '\\n');
      [link, batch] = [link + 1, 0];
      throw Object.assign(new Error('broken pipe'), { code: 'EPIPE' });
    };`;
  box.env.NODE_OPTIONS = `--require ${box.write('break.cjs', preload)}`;
  const client = await running(box);
  await soon(() => box.lines('broken')).toHaveLength(5);
  await stillWorks(box, client);
});

test.for([
  [
    'its clients are suspended',
    (box) => box.linkClients().forEach((pid) => process.kill(pid, 'SIGSTOP')),
  ],
  [
    "a user's hook blocks it once",
    (box) =>
      box.tmux(
        'set-hook',
        '-g',
        'after-set-option',
        'set-hook -gu after-set-option ; wait-for never',
      ),
  ],
])('a link that stalls because %s is replaced', async ([, stall], { box }) => {
  const client = await running(box);
  const [stalled] = box.links();
  stall(box);
  await stillWorks(box, client);
  await stillWorks(box, client);
  expect(box.links()).not.toContain(stalled);
  expect((await box.statusd(['logs'])).stdout).toContain('tmux gave no answer in 10 s');
});

test('killed and restarted twenty times, it leaves one daemon, one link and no orphan', async ({
  box,
}) => {
  const client = await running(box);
  const settled = box.processes().length;
  for (let i = 0; i < 20; i++) {
    const { pid } = await statusOf(box);
    process.kill(pid, 'SIGKILL');
    expect((await box.statusd(['start'])).status).toBe(0);
  }
  await stillWorks(box, client);
  await soon(() => box.processes().length).toBeLessThanOrEqual(settled);
});

test('what a daemon left when its watchdog died too is cleared by stop', async ({ box }) => {
  const client = await running(box);
  for (const pid of [...box.pids(/while read -r ids/), ...box.daemons()]) {
    process.kill(pid, 'SIGKILL');
  }
  await until(() => box.daemons().length === 0);
  expect(client.status()).toBe('[main]');
  await box.statusd(['stop']);
  await shows(client, '');
});

test('twenty starts at once, over a stale socket, give one daemon', async ({ box }) => {
  const client = await running(box);
  process.kill(box.daemons()[0], 'SIGKILL');
  const outcomes = await Promise.all(Array.from({ length: 20 }, () => box.statusd(['start'])));
  expect(outcomes.map(({ status, stderr }) => [status, stderr])).toEqual(Array(20).fill([0, '']));
  await stillWorks(box, client);
});

test('source-file fifty times keeps the same daemon', async ({ box }) => {
  const client = await running(box, { conf: "set -g status-right '[#<@git_branch>]'" });
  const before = box.daemons();
  for (let i = 0; i < 50; i++) box.tmux('source-file', box.path('tmux.conf'));
  await until(() => box.pids(/statusd start/).length === 0, 40_000);
  await stillWorks(box, client);
  expect(box.daemons()).toEqual(before);
});

test('a new server on the same socket gets a daemon of its own', async ({ box }) => {
  await running(box);
  const [old] = box.daemons();
  process.kill(old, 'SIGSTOP');
  process.kill(box.serverPid(), 'SIGKILL');
  await until(() => !box.serverRuns());
  box.server('#{@git_branch}', { cwd: box.path('repo') });
  process.kill(old, 'SIGCONT');
  await stillWorks(box, await box.attach());
  expect(box.daemons()).not.toContain(old);
});

test('two servers side by side have a daemon each, and refresh reaches both', async ({ box }) => {
  box.config('[script.n]\ncommand = "cat $SANDBOX/n"\ninterval = "1h"\n');
  box.write('n', '1');
  const clients = [];
  for (const name of ['a', 'b']) {
    box.socket = box.path(name);
    box.server(`${name}#{@n}`);
    clients.push(await box.attach());
    await shows(clients.at(-1), `${name}1`);
  }
  box.write('n', '2');
  expect((await box.run(CLI, ['refresh', 'n'])).status).toBe(0);
  await shows(clients[0], 'a2');
  await shows(clients[1], 'b2');
  box.tmux('kill-server');
  await oneDaemonAndLink(box);
});

test('while the server is stopped one line waits, and the latest value wins', async ({ box }) => {
  box.server('#{@n_value}');
  const client = await box.attach();
  const connection = await openSocket(box);
  await connection.request({ op: 'put', key: 'n', data: 0 });
  await shows(client, '0');
  const seen = await records(box, true);
  const server = box.serverPid();
  process.kill(server, 'SIGSTOP');
  for (let data = 1; data <= 5000; data++) await connection.request({ op: 'put', key: 'n', data });
  expect(
    seen().filter(({ direction, text }) => direction === 'sent' && text.includes('set-opti'))
      .length,
  ).toBeLessThanOrEqual(1);
  process.kill(server, 'SIGCONT');
  await shows(client, '5000');
  await oneDaemonAndLink(box);
});

test('a clock that jumps forwards or back causes no burst, and no stall', async ({ box }) => {
  const preload = `const real = Date.now; let shift = 0; Date.now = () => real() + shift;
    process.on('SIGUSR2', () => (shift = shift > 0 ? -864e5 : 864e5));`;
  box.env.NODE_OPTIONS = `--require ${box.write('jump.cjs', preload)}`;
  box.config(TICKER);
  box.server('#{@ticker}');
  const client = await box.attach();
  await shows(client, /\d/);
  const began = performance.now();
  const seen = await records(box);
  for (let jumps = 0; jumps < 2; jumps++) {
    process.kill(box.daemons()[0], 'SIGUSR2');
    await ticks(box, 4);
  }
  // A burst would put many runs in one interval.
  const runs = seen().filter(({ option }) => option === '@ticker');
  expect(runs.length).toBeLessThanOrEqual((performance.now() - began) / 200 + 5);
  await oneDaemonAndLink(box);
});

test("a pane's directory is deleted, and the others go on", async ({ box }) => {
  const client = await running(box);
  const doomed = await box.attach(['new', '-s', 'doomed'], {
    cwd: box.repo('doomed', { branch: 'gone' }),
  });
  await shows(doomed, 'gone');
  fs.rmSync(box.path('doomed'), { recursive: true });
  await shows(doomed, '');
  await stillWorks(box, client);
});

test('providers that fail, hang and flood leave the others alone', async ({ box }) => {
  box.sysroot({ 'proc/stat': 'nonsense' });
  const scripts = {
    fails: 'command = "echo why >&2; exit 3"',
    hangs: 'command = "sleep 999"\ntimeout = "300ms"',
    floods: 'command = "yes"',
    gushes: 'command = "seq 100000"\nstream = true',
  };
  const config = `publish = ["cpu_usage", "${Object.keys(scripts).join('", "')}"]\n${Object.entries(
    scripts,
  )
    .map(([name, body]) => `[script.${name}]\n${body}\n`)
    .join('')}`;
  const client = await running(box, { config });
  await soon(async () =>
    Object.fromEntries(
      (await statusOf(box)).providers.map(({ name, last_error }) => [name, last_error?.message]),
    ),
  ).toMatchObject({
    cpu: expect.stringContaining('/proc/stat'),
    fails: 'exited with status 3: why',
    hangs: 'timed out after 0.3 s',
    floods: 'printed more than the limit of 1 MiB',
  });
  await soon(() => box.option('@gushes')).toContain('100000');
  await stillWorks(box, client);
  await soon(() => box.pids(/sleep 999|^yes/)).toEqual([]);
});

test('an after-set-option hook that prints does not confuse replies with commands', async ({
  box,
}) => {
  const client = await running(box, {
    conf: "set-hook -g after-set-option 'display -p noise'\nset-hook -g after-list-panes 'display -p %9'",
  });
  await stillWorks(box, client);
  client.type(`cd ${box.repo('second', { branch: 'second' })}\r`);
  await shows(client, 'second');
});

test("a newer statusd's start replaces the daemon, and an older one's does not", async ({
  box,
}) => {
  const client = await running(box);
  fs.cpSync(`${ROOT}/dist`, box.path('newer/dist'), { recursive: true });
  box.write('newer/package.json', '{"version":"99.0.0"}');
  expect(
    (await box.run(box.path('newer/dist/statusd.js'), ['-S', box.socket, 'start'])).status,
  ).toBe(0);
  await box.statusd(['start']);
  expect((await statusOf(box)).version).toBe('99.0.0');
  await stillWorks(box, client);
});

test('when its socket is removed and another daemon starts, the first gives way', async ({
  box,
}) => {
  const client = await running(box);
  fs.rmSync((await statusOf(box)).socket);
  await box.statusd(['start']);
  await oneDaemonAndLink(box);
  await stillWorks(box, client);
});

describe('the config applies when it is saved', () => {
  const config = (word) => `[script.word]\ncommand = "echo ${word}"\n`;

  test('by rename, in place and through a link, also if there was none', async ({ box }) => {
    box.server('#{@word}');
    const client = await box.attach();
    await statusOf(box);
    const path = box.config(config('renamed'));
    await shows(client, 'renamed');
    fs.writeFileSync(path, config('inplace'));
    await shows(client, 'inplace');
    fs.rmSync(path);
    fs.symlinkSync(box.write('dotfiles/statusd.toml', config('linked')), path);
    await shows(client, 'linked');
    box.write('dotfiles/statusd.toml', config('edited'));
    await shows(client, 'edited');
  });

  test.for([
    ['[script.word]\ncommand = "echo\n', /config.toml:2: not valid TOML/],
    [
      '[script.word]\ncommand = "echo new"\ninterval = "soon"\n',
      /config.toml:3: script.word.interval: expected a duration/,
    ],
  ])(
    'a broken save keeps the last good one and says why: %j',
    async ([broken, reason], { box }) => {
      box.config(config('good'));
      box.server('#{@word}');
      const client = await box.attach(undefined, { cols: 250 });
      await shows(client, 'good');
      box.config(broken);
      await shows(client, reason);
      expect((await ask(box, { op: 'get', key: 'word.value' })).data).toBe('good');
      client.type(' ');
      await shows(client, 'good');
    },
  );
});
