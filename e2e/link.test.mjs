import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { TMUX, TMUX_NUMBER } from './support/sandbox.mjs';
import { openSocket, records, statusOf } from './support/socket.mjs';
import {
  describe,
  expect,
  needs,
  oneDaemonAndLink,
  shows,
  soon,
  test,
  until,
} from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

const linkOf = async (box) => (await statusOf(box)).link;
const hasEnded = (box, pid) => until(() => !box.processes().some((one) => one.pid === pid));
const CAN_CRASH = TMUX_NUMBER < 308;

describe('which link', () => {
  test.for([
    ['default', CAN_CRASH ? 'plain' : 'control', /with no session/, false],
    ['plain', 'plain', /plain, with no session/, false],
    ['control', 'control', /control mode, with no session/, CAN_CRASH],
    ['guest', 'seat', /control mode, attached as a guest to main/, CAN_CRASH],
  ])('%s is named, with any risk', async ([name, kind, words, warns], { box }) => {
    box.useLink(name);
    box.server('#{@cpu_cores}', { start: false });
    await box.attach();
    const started = await box.statusd(['start']);
    expect(await linkOf(box)).toMatchObject({ state: 'attached', kind });
    expect(box.pids(/^\S+ -N -u -S \S+ -C /)).toHaveLength(kind === 'plain' ? 0 : 1);
    const doctor = await box.statusd(['doctor']);
    expect(doctor.stdout).toMatch(words);
    const risk = /tmux \S+ can crash when windows close/;
    expect([started.status, risk.test(started.stderr), risk.test(doctor.stdout)]).toEqual([
      0,
      warns,
      warns,
    ]);
  });

  test('started by tmux, the risk, where there is one, is a message and covers no pane', async ({
    box,
  }) => {
    box.config('link = "control"');
    box.server('#{@cpu_cores}');
    await shows(
      await box.attach(undefined, { cols: 200 }),
      CAN_CRASH ? /can crash.*remove link from the config/ : /^\[\d+\]$/,
    );
    expect(box.option('pane_in_mode', 'main')).toBe('0');
  });

  test('a saved config changes it, and the old one leaves nothing behind', async ({ box }) => {
    const client = await running(box);
    for (const [name, kind] of [
      ['own', 'seat'],
      ['control', 'control'],
      ['guest', 'seat'],
      ['plain', 'plain'],
    ]) {
      box.useLink(name);
      await soon(() => linkOf(box)).toMatchObject({ state: 'attached', kind });
      await stillWorks(box, client);
    }
    expect([box.tmux('ls', '-F', '#S'), box.tmux('list-clients', '-F', '#{client_name}')]).toEqual([
      'main',
      client.name,
    ]);
  });
});

test('each switch, new pane and attach is announced, with no wait for a look', async ({ box }) => {
  const client = await running(box);
  box.tmux('new-window', '-d', '-t', 'main:', ';', 'new', '-ds', 'other');
  const seen = await records(box, true);
  const events = () => seen().filter(({ text }) => text === 'changed').length;
  const batches = () => seen().filter(({ text }) => / end \d+\n/.test(text)).length;
  for (const act of [
    () => box.tmux('split-window', '-d', '-t', 'main:0'),
    () => box.tmux('select-pane', '-t', 'main:0.1'),
    () => box.tmux('select-window', '-t', 'main:1'),
    () => box.tmux('new-window', '-d', '-t', 'other:'),
    () => box.tmux('switch-client', '-c', client.name, '-t', 'other'),
    () => box.attach(),
  ]) {
    // What the last step set off is over once a periodic look has come with no event before it.
    await until(async () => {
      const [eventsBefore, batchesBefore] = [events(), batches()];
      await until(() => batches() > batchesBefore);
      return events() === eventsBefore;
    });
    const before = events();
    await act();
    await soon(events).toBeGreaterThan(before);
  }
});

test('a detach and an attach cost no reconnect, also when a hook of ours was replaced', async ({
  box,
}) => {
  const client = await running(box);
  const clients = box.linkClients();
  await client.detach();
  await soon(async () => (await linkOf(box)).state).toBe('parked');
  for (const hook of ['client-attached', 'client-session-changed']) {
    box.tmux('set-hook', '-g', hook, 'set -g @mine 1');
  }
  await stillWorks(box, await box.attach());
  expect([box.linkClients(), box.option('@mine')]).toEqual([clients, '1']);
});

describe.for(['plain', 'control'])('a %s link never keeps the server alive', (link) => {
  const ENDINGS = {
    'its last session': (box) => box.tmux('kill-session', '-t', 'main'),
    'exit-unattached': (box, client) => (
      box.tmux('set', '-g', 'exit-unattached', 'on'),
      client.type('\x02d')
    ),
    'kill-server': (box) => box.tmux('kill-server'),
  };

  describe.for(Object.keys(ENDINGS))('after %s', (ending) => {
    test('with the daemon stopped, and many events unread', async ({ box }) => {
      await running(box, { link });
      const client = await box.attach(['attach', '-d', '-t', 'main']);
      const [server, daemon] = [box.serverPid(), ...box.daemons()];
      process.kill(daemon, 'SIGSTOP');
      box.tmux('new-window', '-t', 'main:');
      const turn = 'next-window -t main:\nrun-shell -C "set-environment -g turn 1"\n';
      box.tmux('source-file', box.write('switches', turn.repeat(1500)));
      ENDINGS[ending](box, client);
      await hasEnded(box, server);
      process.kill(daemon, 'SIGCONT');
      await soon(() => box.processes()).toEqual([]);
    });

    test('with the daemon and its watchdog killed', async ({ box }) => {
      const client = await running(box, { link });
      for (const pid of [...box.pids(/while read -r ids/), ...box.daemons()]) {
        process.kill(pid, 'SIGKILL');
      }
      ENDINGS[ending](box, client);
      await soon(() => box.processes()).toEqual([]);
    });
  });
});

test('with exit-empty off, it rests on the empty server and serves the next session', async ({
  box,
}) => {
  await running(box, { conf: 'set -g exit-empty off' });
  const { pid } = await linkOf(box);
  box.tmux('kill-session', '-t', 'main');
  await soon(() => linkOf(box)).toMatchObject({ state: 'parked', pid });
  await stillWorks(box, await box.attach(['new'], { cwd: box.path('repo') }));
  expect((await linkOf(box)).pid).toBe(pid);
});

describe('while the config is still loading', () => {
  function startSlowly(box, first = '') {
    const wait = `run-shell 'until [ -e ${box.path('loaded')} ]; do sleep 0.05; done'`;
    const conf = `${first}\nset -g status-right '[#{@n_value}]'\nrun-shell -b 'statusd start'\n${wait}\n`;
    return box.terminal(TMUX, [
      '-S',
      box.socket,
      '-f',
      box.write('tmux.conf', conf),
      'new',
      '-s',
      'main',
    ]);
  }

  test('with no session, it has no client that could spin, and connects afterwards', async ({
    box,
  }) => {
    const client = startSlowly(box);
    await soon(async () => (await linkOf(box)).state).toBe('waiting');
    expect(box.linkClients()).toEqual([]);
    await box.statusd(['put', 'n', '7']);
    box.write('loaded', '');
    await shows(client, /\[7\]$/);
    expect(await linkOf(box)).not.toHaveProperty('fallback');
  });

  test.for([
    ['', 'waiting'],
    ['set -g exit-empty off', 'parked'],
    ['new-session -d -s early', 'attached'],
  ])(
    'the first terminal closes, and the config does not load again: %j',
    async ([first, state], { box, skip }) => {
      skip(process.platform !== 'linux', 'statusd needs /proc for this');
      box.config('preset = "minimal"');
      const count = `run-shell 'echo >> ${box.path('loads')}'`;
      const wait = (name) => `until [ -e ${box.path(name)} ]; do sleep 0.05; done`;
      const slow = `run-shell '${wait('closed')}; statusd start; ${wait('loaded')}'`;
      const client = startSlowly(box, [count, first, slow].join('\n'));
      await until(() => box.pids(/closed/).length > 0);
      client.child.kill('SIGKILL');
      await client.exited;
      box.write('closed', '');
      await soon(async () => (await linkOf(box)).state).toBe(state);
      const seen = await records(box);
      if (!first) await until(() => seen().filter(({ msg }) => msg === 'link waiting').length > 2);
      box.write('loaded', '');
      await soon(() => box.pids(/sleep 0.05/)).toEqual([]);
      expect(box.lines('loads')).toHaveLength(1);
    },
  );

  // In tmux 3.4 to 3.6a, such a connection crashes a status line that has `#{L:#{client_name}}`.
  test.for(['', 'new-session -d -s early'])(
    'with the first terminal open, it makes no connection that stays silent: %j',
    async (first, { box }) => {
      const preload = `const net = require('net'), { connect } = net;
        net.connect = (path, ...rest) => {
          if (path === '${box.socket}') require('fs').appendFileSync('${box.path('silent')}', '\\n');
          return connect(path, ...rest);
        };`;
      box.env.NODE_OPTIONS = `--require ${box.write('spy.cjs', preload)}`;
      const client = startSlowly(box, first);
      await soon(async () => (await linkOf(box)).state).toBe(first ? 'attached' : 'waiting');
      await box.statusd(['put', 'n', '7']);
      box.write('loaded', '');
      await shows(client, /\[7\]$/);
      expect(box.lines('silent')).toEqual([]);
    },
  );

  test('with a session, it outlasts the nesting that each batch leaks from tmux 3.6', async ({
    box,
  }) => {
    const client = startSlowly(box, 'new-session -d -s early');
    await soon(async () => (await linkOf(box)).state).toBe('attached');
    const { request } = await openSocket(box);
    for (let data = 0; data < 60; data++) {
      // A new name each time, since one name is held to four writes a second.
      await request({ op: 'put', key: 'n', data: null });
      await request({ op: 'put', key: 'n', data });
      await until(() => box.option('@n_value') === `${data}`);
    }
    box.write('loaded', '');
    await shows(client, /\[59\]$/);
    expect(await linkOf(box)).not.toHaveProperty('fallback');
  });
});

describe.for([
  ['removed', () => {}],
  ['replaced by a plain file', (path) => fs.writeFileSync(path, '')],
  ['replaced by a folder', (path) => fs.mkdirSync(path)],
])('with its FIFO %s and the daemon stopped', ([, replace]) => {
  test.for(['command', 'event'])('the %s loop ends instead of spinning', async (loop, { box }) => {
    // It stops itself, since a daemon that is stopped in the middle of a write keeps the FIFO open.
    const preload = `process.on('SIGUSR2', () => {
      require('fs').writeFileSync('${box.path('stopped')}', '');
      process.kill(process.pid, 'SIGSTOP');
    });`;
    box.env.NODE_OPTIONS = `--require ${box.write('stop.cjs', preload)}`;
    const client = await running(box, { link: 'plain' });
    const [daemon] = box.daemons();
    const names = fs.readdirSync(box.path('run/links')).sort();
    const fifo = box.path('run/links', names[loop === 'command' ? 0 : 1]);
    process.kill(daemon, 'SIGUSR2');
    await until(() => box.read('stopped'));
    const writer = await until(() => {
      box.tmux('wait-for', '-S', 'statusd');
      return fs.openSync(fifo, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
    });
    const reader = box
      .processes()
      .find(({ args }) => /^\S+ -N /.test(args) && args.includes(`${fifo}'`));
    fs.rmSync(fifo);
    replace(fifo);
    fs.closeSync(writer);
    await hasEnded(box, reader.pid);
    process.kill(daemon, 'SIGCONT');
    await stillWorks(box, client);
  });
});

test.for(['', '#(true)'])(
  "nothing that it sends all day is a command that leaks the server's memory: %j",
  async (job, { box }) => {
    const conf = `set -g @statusd-quiet on\nset -g message-limit 100000\nset -g set-titles-string '${job}'`;
    const client = await running(box, { conf });
    box.tmux('set', '-g', 'window-status-format', '#{@n_value}');
    const ran = (pattern) => box.tmux('show-messages').match(pattern)?.length ?? 0;
    const LEAKING = /command: (if-shell|run-shell -\w*C)/g;
    const before = ran(LEAKING);
    box.tmux('new-window', '-t', 'main:', '-c', box.path('repo'));
    for (let i = 0; i < 40; i++) box.tmux('next-window', '-t', 'main:');
    await stillWorks(box, client);
    const redraw = job ? /command: select-pane -e/g : /command: refresh-client /g;
    await until(async () => {
      await box.statusd(['put', 'n', `${Date.now()}`]);
      return ran(redraw) > 1;
    });
    expect([before > 0, ran(LEAKING)]).toEqual([true, before]);
  },
);

describe.for(['plain', 'control'])("on a %s link, an error in the user's config", (link) => {
  test('reaches the screen from a slow reload of several files', async ({ box }) => {
    const client = await running(box, { link });
    const wait = `run-shell 'until [ -e ${box.path('loaded')} ]; do sleep 0.05; done'`;
    const files = [
      box.write("bad #(touch ran) 'x'.conf", 'no-such-command\n'),
      box.write('slow.conf', `${wait}\n`),
    ];
    const reload = box.run(TMUX, ['-S', box.socket, 'source-file', ...files]);
    await soon(() => client.text().replaceAll('\n', '')).toContain(
      `${files[0]}:1: unknown command: no-such-command`,
    );
    box.write('loaded', '');
    await reload;
    expect(box.read('ran')).toBeUndefined();
  });

  test('reaches the first person to attach to a server that was started detached', async ({
    box,
  }) => {
    box.useLink(link);
    box.server('#{@cpu_cores}', { conf: 'set -g no-such-option 1' });
    await soon(() => box.option('@cpu_cores')).not.toBe('');
    const client = await box.attach();
    await soon(() => client.text()).toMatch(/tmux.conf:\d+: .*no-such-option/);
  });
});

test('what a hook prints, or fails at, covers no pane', async ({ box }) => {
  const conf =
    "set-hook -g after-display-message 'display -p noise'\nset-hook -g window-renamed 'kill-pane -t %99'";
  const client = await running(box, { conf });
  box.tmux('rename-window', '-t', 'main:', 'new');
  await stillWorks(box, client);
  await stillWorks(box, client);
  expect(client.text()).not.toMatch(/noise|%99/);
});

test.for(['plain', 'control'])(
  "on a %s link, a hook's error with nobody attached reaches the next client",
  async (link, { box }) => {
    const conf = "set-hook -g window-linked 'kill-pane -t %99'";
    await (await running(box, { link, conf })).detach();
    await soon(async () => (await linkOf(box)).state).toBe('parked');
    const seen = await records(box);
    box.tmux('new-window', '-d', '-t', 'main:');
    // tmux keeps the error until a `source-file` finishes, which not every batch does. A switch of
    // window makes the link send another.
    await until(() => {
      box.tmux('next-window', '-t', 'main');
      return seen().some(({ msg }) => msg.includes('%99'));
    });
    const client = await box.attach();
    await soon(() => client.text()).toContain("can't find pane: %99");
  },
);

describe('it heals', () => {
  const killLink = async (box) => process.kill(-(await linkOf(box)).pid, 'SIGKILL');

  test.for([
    ['upgraded', (box) => box.script('own/tmux', 'echo "protocol version mismatch" >&2; exit 1')],
    ['removed', (box) => fs.rmSync(box.path('own/tmux'))],
  ])('when the tmux program is %s under the server', async ([, change], { box, skip }) => {
    needs(skip, 'linux');
    fs.copyFileSync(TMUX, box.path(box.mkdir('own'), 'tmux'));
    const args = [
      '-S',
      box.socket,
      '-f',
      '/dev/null',
      'new',
      '-ds',
      'main',
      '-c',
      box.repo('repo'),
    ];
    execFileSync(box.path('own/tmux'), args, { env: box.env });
    box.tmux(
      'set',
      '-g',
      'status-left',
      '',
      ';',
      'set',
      '-g',
      'status-format[0]',
      '[#{@git_branch}]',
    );
    const client = await box.attach();
    await box.statusd(['start']);
    await shows(client, 'main');
    change(box);
    await killLink(box);
    await stillWorks(box, client);
    await box.statusd(['stop']);
    await shows(client, '');
  });

  test.for(['default', 'guest'])(
    "when the server's socket is deleted and made again: %s",
    async (link, { box }) => {
      const client = await running(box, { link });
      const [server, daemon] = [box.serverPid(), ...box.daemons()];
      fs.rmSync(box.socket);
      await stillWorks(box, client);
      await killLink(box);
      await soon(async () => (await linkOf(box)).error).toContain(`kill -USR1 ${server}`);
      process.kill(server, 'SIGUSR1');
      await stillWorks(box, client);
      expect(box.daemons()).toEqual([daemon]);
    },
  );

  test("stop clears the values though the server's socket is gone", async ({ box }) => {
    const client = await running(box);
    fs.rmSync(box.socket);
    expect((await box.statusd(['stop'])).status).toBe(0);
    await shows(client, '');
  });

  test.for(['attached', 'parked'])(
    'when a cleaner removes its whole folder while it is %s',
    async (state, { box }) => {
      const client = await running(box);
      const [daemon] = box.daemons();
      if (state === 'parked') await client.detach();
      await soon(async () => (await linkOf(box)).state).toBe(state);
      fs.rmSync(box.path('run'), { recursive: true, maxRetries: 5 });
      await soon(async () => (await statusOf(box)).pid).toBe(daemon);
      await stillWorks(box, await box.attach());
      await soon(() => fs.existsSync(box.path('run/shells'))).toBe(true);
      expect(fs.statSync(box.path('run')).mode & 0o777).toBe(0o700);
    },
  );

  test('stop, just after its socket was removed, really ends the daemon', async ({ box }) => {
    const client = await running(box);
    const { socket, pid } = await statusOf(box);
    process.kill(pid, 'SIGSTOP');
    fs.rmSync(socket);
    expect(await box.statusd(['stop', '--timeout', '200ms'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`kill ${pid}`),
    });
    process.kill(pid, 'SIGCONT');
    await hasEnded(box, pid);

    await box.statusd(['start']);
    await oneDaemonAndLink(box);
    fs.rmSync(socket);
    expect((await box.statusd(['stop'])).status).toBe(0);
    await soon(() => [...box.daemons(), ...box.links()]).toEqual([]);
    await shows(client, '');
  });
});
