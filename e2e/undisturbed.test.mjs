import { Sandbox, TMUX_NUMBER } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { describe, expect, soon, test, until } from './support/test.mjs';

const sessionOf = (box, client) =>
  box
    .tmux('list-clients', '-F', '#{client_name} #{session_name}')
    .split('\n')
    .find((row) => row.startsWith(`${client.name} `))
    ?.split(' ')[1];
const sessions = (box) =>
  box
    .tmux('ls', '-F', '#S')
    .split('\n')
    .filter((name) => name !== 'statusd');

/**
 * Each returns what a person would observe. `settled` waits until statusd, if it is running, has
 * reacted; the waits before each observation make a disturbance fail the scenario.
 */
const SCENARIOS = {
  async 'window sizes and the environment'(box, settled) {
    await box.attach(undefined, { cols: 150, rows: 40, env: { SSH_AUTH_SOCK: '/agent' } });
    await settled();
    return [
      box.tmux('display', '-p', '-t', 'main', '#{window_width}x#{window_height}'),
      box.tmux('showenv', '-t', 'main'),
    ];
  },

  async 'focus events'(box, settled, focusEvents) {
    const client = await box.attach();
    await settled();
    box.tmux(
      'respawn-pane',
      '-k',
      '-t',
      'main',
      `stty raw -echo; printf '\\033[?1004hready'; exec cat > keys`,
    );
    await until(() => client.text().includes('ready'));
    // Terminals report focus only when tmux has asked them to.
    for (const [report, key] of [
      ['\x1b[I', 'a'],
      ['\x1b[O', 'b'],
      ['\x1b[I', 'c'],
    ]) {
      client.type((focusEvents ? report : '') + key);
      await until(() => box.read('keys')?.includes(key));
    }
    return box.read('keys').replace(/^[^a]*/, '');
  },

  async 'the server exits with its last session'(box, settled) {
    const client = await box.attach();
    await settled();
    client.type('exit\r');
    await client.exited;
    return until(() => box.processes().length === 0);
  },

  async 'exit-unattached'(box, settled) {
    const client = await box.attach();
    box.tmux('set', '-g', 'exit-unattached', 'on');
    await settled();
    await client.detach();
    return until(() => box.processes().length === 0);
  },

  async 'destroy-unattached'(box, settled) {
    const client = await box.attach(['new', '-s', 'brief', ';', 'set', 'destroy-unattached', 'on']);
    await settled();
    box.tmux('switch-client', '-c', client.name, '-t', 'main');
    await until(() => !sessions(box).includes('brief'));
    await settled();
    box.tmux('new', '-d', '-s', 'kept', ';', 'set', '-t', 'main', 'destroy-unattached', 'on');
    // With no statusd at all, `detach-client` from outside crashes tmux before 3.7 about 1 time in 25.
    if (TMUX_NUMBER >= 307) await client.detach();
    else client.type('\x02d');
    await client.exited;
    await until(() => !sessions(box).includes('main'));
    return sessions(box);
  },

  async 'detach-on-destroy off'(box, settled) {
    box.tmux('set', '-g', 'detach-on-destroy', 'off');
    const client = await box.attach(['new', '-s', 'second']);
    await settled();
    box.tmux('kill-session', '-t', 'second');
    await until(() => sessionOf(box, client) === 'main');
    await settled();
    box.tmux('kill-session', '-t', 'main');
    await client.exited;
    return until(() => box.processes().length === 0);
  },

  async 'the session that a bare attach picks'(box, settled) {
    box.tmux('new', '-d', '-s', 'newer');
    const picks = [];
    for (const visit of ['main', 'newer', undefined]) {
      await settled();
      const client = await box.attach(['attach']);
      picks.push(sessionOf(box, client));
      await settled();
      if (visit) box.tmux('switch-client', '-c', client.name, '-t', visit);
      await settled();
      await client.detach();
    }
    return picks;
  },

  async 'stepping through the sessions'(box, settled) {
    box.tmux('new', '-d', '-s', 'work');
    const client = await box.attach();
    const visited = [];
    for (const key of [')', ')', '(']) {
      await settled();
      const from = sessionOf(box, client);
      client.type(`\x02${key}`);
      visited.push(
        await until(
          () => ![from, 'statusd'].includes(sessionOf(box, client)) && sessionOf(box, client),
        ),
      );
    }
    return visited;
  },

  async 'a start-up script that switches sessions and kills the first one'(box, settled) {
    for (const name of ['last', 'work']) box.tmux('new', '-d', '-s', name);
    const client = await box.attach();
    await settled();
    if (box.daemons().length > 0) {
      // As when tmux.conf starts it: the link is newer than the person, who has not typed yet.
      await box.statusd(['stop']);
      await box.statusd(['start']);
      await settled();
    }
    const script = ['switch-client -t last', 'kill-session -t main', 'switch-client -t work'];
    await box.run('sh', ['-c', script.map((line) => `tmux -S tmux.sock ${line}`).join(';')]);
    await settled();
    return [sessionOf(box, client), sessions(box)];
  },

  async 'the default session for outside commands'(box, settled) {
    box.tmux('new', '-d', '-s', 'newer');
    await settled();
    await box.attach();
    await settled();
    return until(() => box.tmux('display', '-p', '#S') === 'main');
  },

  async 'bell and activity flags'(box, settled) {
    box.tmux('set', '-g', 'monitor-activity', 'on');
    const client = await box.attach(['new', '-s', 'second']);
    await settled();
    box.tmux('new-window', '-d', '-t', 'main:1');
    box.tmux('switch-client', '-c', client.name, '-t', 'main');
    await settled();
    for (const window of ['main:0', 'main:1', 'second:0']) {
      box.tmux('send-keys', '-t', window, "printf '\\a%s\\n' rung$?", 'Enter');
    }
    for (const window of ['main:0', 'main:1', 'second:0']) {
      await until(() => box.tmux('capture-pane', '-p', '-t', window).includes('rung0'));
    }
    const flags = box.tmux(
      'list-windows',
      '-a',
      '-F',
      '#S:#I #{window_bell_flag} #{window_activity_flag}',
    );
    return flags.split('\n').filter((row) => !row.startsWith('statusd'));
  },

  async 'messages, popups and switches go to the person'(box, settled) {
    box.tmux('new', '-d', '-s', 'second');
    box.tmux('bind', '-n', 'F1', 'display-message', 'from-a-key');
    box.tmux('bind', '-n', 'F2', 'switch-client', '-t', 'main');
    box.tmux('bind', '-n', 'F3', 'display-popup', '-E', 'echo key-$((6*7)); read x');
    const client = await box.attach();
    const steps = [
      ['\x1bOP', () => client.status().includes('from-a-key')],
      ['tmux display-message from-the-shell\r', () => client.status().includes('from-the-shell')],
      [
        `tmux display-popup -E 'echo shell-$((6*7)); read x'\r`,
        () => client.text().includes('shell-42'),
      ],
      ['\r', () => !client.text().includes('shell-42')],
      ['\x1bOR', () => client.text().includes('key-42')],
      ['\r', () => !client.text().includes('key-42')],
      ['tmux switch-client -t second\r', () => sessionOf(box, client) === 'second'],
      ['\x1bOQ', () => sessionOf(box, client) === 'main'],
    ];
    for (const [keys, happened] of steps) {
      await settled();
      client.type(keys);
      await until(happened);
    }
    return sessionOf(box, client);
  },

  async "the user's hooks, formats and jobs"(box, settled) {
    box.tmux('set-hook', '-g', 'client-session-changed[0]', 'set -gF @seen "#{session_name}"');
    box.tmux(
      'set',
      '-g',
      'status-left',
      '#(echo job) #<@theirs>',
      ';',
      'set',
      '-g',
      'status-left-length',
      '50',
    );
    await (await box.attach()).detach();
    await settled();
    const client = await box.attach();
    await settled();
    await until(() => client.status().startsWith('job'));
    await until(() => box.option('@seen') === 'main');
    const hooks = box.tmux('show-hooks', '-g', 'client-session-changed').split('\n');
    return [box.option('status-left'), hooks.filter((line) => !line.includes('[7419]'))];
  },
};

const HOOKS = [
  'client-attached',
  'client-detached',
  'client-session-changed',
  'session-created',
  'session-closed',
  'session-window-changed',
  'window-linked',
];

/** A seat cannot pass these. */
const UNSEEN = {
  async 'the lists of sessions and clients, which tmux-resurrect also saves from'(box, settled) {
    const lists = () => [
      box.tmux(
        'ls',
        '-F',
        '#S #{session_attached} #{session_many_attached} #{?session_last_attached,visited,}',
      ),
      box.tmux(
        'list-clients',
        '-F',
        '#{client_session} #{client_last_session} #{client_control_mode}',
      ),
      box.tmux('list-panes', '-a', '-F', '#S #I #P #{window_flags} #{pane_title} #{pane_active}'),
      box.tmux('display', '-p', '#{client_session} #{client_last_session}'),
    ];
    const unvisited = lists();
    const client = await box.attach();
    await settled();
    const attached = lists();
    await client.detach();
    await settled();
    return [unvisited, attached, lists()];
  },

  async 'which hooks fire, from before statusd starts until after it stops'(
    box,
    settled,
    _,
    start,
  ) {
    if (start) await box.statusd(['stop']);
    for (const hook of HOOKS) box.tmux('set-hook', '-g', `${hook}[0]`, `set -ga @fired '${hook} '`);
    const fired = (hook) => until(() => box.option('@fired').includes(hook));
    if (start) await box.statusd(['start']);
    await settled();
    const client = await box.attach();
    await settled();
    box.tmux('new', '-ds', 'second', ';', 'switch-client', '-c', client.name, '-t', 'second');
    await settled();
    await client.detach();
    await fired('client-detached');
    await settled();
    if (start) await box.statusd(['stop']);
    box.tmux('kill-session', '-t', 'second');
    await fired('session-closed');
    return box.option('@fired');
  },

  async 'the default client, before a key is pressed, and switch-client -n and -l'(
    box,
    settled,
    _,
    start,
  ) {
    for (const name of ['second', 'third']) box.tmux('new', '-ds', name);
    const client = await box.attach();
    if (start) for (const command of ['stop', 'start']) await box.statusd([command]);
    await settled();
    const visited = [box.tmux('display', '-p', '#{client_name}') === client.name];
    for (const flag of ['-n', '-n', '-l', '-n', '-n']) {
      box.tmux('switch-client', flag);
      await settled();
      visited.push(sessionOf(box, client));
    }
    box.tmux('display-message', 'for-the-person');
    await until(() => client.status().includes('for-the-person'));
    return visited;
  },
};

/** The link is where it should be for the people who are attached now. */
async function linkSettled(box, focusEvents) {
  await until(async () => {
    const { link } = await statusOf(box);
    const rows = box
      .tmux('list-clients', '-F', '#{client_control_mode} #S')
      .split('\n')
      .filter(Boolean);
    const [people, links] = ['0', '1'].map((mode) =>
      rows.filter((row) => row[0] === mode).map((row) => row.slice(2)),
    );
    if (people.length > 0) box.visited = true;
    if (people.length === 0 && box.visited) return link.state === 'parked';
    if (link.kind !== 'seat') {
      return link.state === 'attached' && box.option('@hostname_short') !== '';
    }
    const seated =
      links.length === 1 && link.session === links[0] && box.option('@hostname_short') !== '';
    return (
      seated &&
      (focusEvents ? link.seat === 'own' : people.length === 0 || people.includes(link.session))
    );
  });
}

describe.for([
  ['default', false],
  ['default', true],
  ['guest', false],
  ['own', true],
])(
  'on the %s link with focus-events %s, a person sees the same as without statusd',
  ([link, focusEvents]) => {
    const scenarios = link === 'default' ? { ...SCENARIOS, ...UNSEEN } : SCENARIOS;
    test.for(Object.keys(scenarios))('%s', async (name) => {
      const observe = async (start) => {
        const box = new Sandbox();
        const attach = box.attach.bind(box);
        box.attach = (...args) => ((box.visited = true), attach(...args));
        try {
          box.useLink(link);
          box.server('#{@hostname_short}', {
            start,
            conf: `set -g focus-events ${focusEvents ? 'on' : 'off'}`,
          });
          const settled = () => start && linkSettled(box, focusEvents);
          await settled();
          return await scenarios[name](box, settled, focusEvents, start);
        } finally {
          await box.destroy();
        }
      };
      expect(await observe(true)).toEqual(await observe(false));
    });
  },
);

test.for(['default', 'guest', 'own'])(
  'started late on an unvisited server, the %s link leaves the default session alone',
  async (link, { box }) => {
    const focusEvents = link === 'own';
    box.useLink(link);
    box.server('#{@hostname_short}', {
      start: false,
      conf: `set -g focus-events ${focusEvents ? 'on' : 'off'}`,
    });
    for (const name of ['b', 'c']) box.tmux('new', '-d', '-s', name);
    await box.statusd(['start']);
    await linkSettled(box, focusEvents);
    await soon(() => box.tmux('display', '-p', '#S')).toBe('c');
    expect(sessionOf(box, await box.attach(['attach']))).toBe('c');
  },
);

test('a guest that moves for one person takes no other person along', async ({ box }) => {
  box.useLink('guest');
  box.server('#{@hostname_short}', { start: false, conf: 'set -g detach-on-destroy off' });
  const first = await box.attach();
  await box.statusd(['start']);
  await linkSettled(box, false);
  for (const name of ['aside', 'spare']) box.tmux('new', '-d', '-s', name);
  const second = await box.attach(['new', '-s', 'brief']);
  const link = (await statusOf(box)).link.pid;
  box.tmux('switch-client', '-c', first.name, '-t', 'aside');
  await linkSettled(box, false);
  expect([sessionOf(box, first), sessionOf(box, second)]).toEqual(['aside', 'brief']);

  box.tmux('switch-client', '-c', second.name, '-t', 'aside');
  await soon(() => sessionOf(box, { name: `client-${link}` })).toBe('aside');
  box.tmux('switch-client', '-c', first.name, '-t', 'spare');
  box.tmux('new', '-d', '-s', 'newest', ';', 'kill-session', '-t', 'aside');
  await linkSettled(box, false);
  // tmux 3.3 sends them to the least recently used session, and 3.7 to the most.
  expect(sessionOf(box, second)).toMatch(/main|newest/);
  expect(sessionOf(box, first)).toBe('spare');
});
