// Each of these kills a tmux before 3.8 that has a control client, be it seated or not.
import { spawn } from 'node:child_process';
import { TMUX, TMUX_NUMBER } from './support/sandbox.mjs';
import { records, statusOf } from './support/socket.mjs';
import { describe, expect, oneDaemonAndLink, shows, soon, test, until } from './support/test.mjs';

const sessions = (box) => box.tmux('ls', '-F', '#S');
const words = (line) => line.split(' ');
const gone = (box) => until(() => sessions(box) === 'main');

function withWindows(box, count, command = []) {
  box.tmux('new', '-ds', 't', ...command);
  for (let i = 1; i < count; i++) box.tmux('new-window', '-t', 't:', ...command);
}

const CLOSINGS = {
  async 'a session that is made, added to and killed in one list'(box) {
    for (let i = 0; i < 5; i++) {
      box.tmux(...words('new -ds t ; new-window -t t: ; kill-session -t t'));
    }
  },

  async 'two kill-window in one list'(box) {
    withWindows(box, 2);
    box.tmux(...words('kill-window -t t:1 ; kill-window -t t:0'));
  },

  async 'windows closed one after another under a slow hook'(box) {
    withWindows(box, 3);
    box.tmux(
      'set-hook',
      '-g',
      'window-unlinked[0]',
      `run-shell 'sleep 0.3; echo >> ${box.path('hooked')}'`,
    );
    for (const window of ['t:2', 't:1', 't:0']) box.tmux('kill-window', '-t', window);
    await until(() => box.lines('hooked').length === 3);
  },

  async 'Ctrl-D in synchronized panes'(box) {
    for (let i = 0; i < 25; i++) {
      box.tmux(...words('new -ds t cat - ; split-window -t t: cat - ; split-window -t t: cat -'));
      box.tmux(...words('set -w -t t: synchronize-panes on ; send-keys -t t: C-d'));
      await gone(box);
    }
  },

  async "the programs of a session's windows ending together"(box) {
    for (let i = 0; i < 25; i++) {
      withWindows(box, 3, ['cat', '-']);
      const pids = box.tmux('list-panes', '-s', '-t', 't', '-F', '#{pane_pid}').split('\n');
      for (const pid of pids) process.kill(Number(pid), 'SIGKILL');
      await gone(box);
    }
  },

  async 'kill-session, just after a client has sat in it'(box) {
    for (let i = 0; i < 8; i++) {
      const client = await box.attach(['new', '-s', 't'], { cwd: box.path('repo') });
      await shows(client, 'main');
      box.tmux('kill-session', '-t', 't');
      await client.exited;
    }
  },

  async 'killing tagged windows in choose-tree'(box) {
    withWindows(box, 3);
    const client = await box.attach();
    // tmux 3.6 would take keys that come this fast for a paste.
    box.tmux('set', '-g', 'assume-paste-time', '0');
    box.tmux('choose-tree', '-t', 'main:', '-w', '-f', '#{==:#S,t}');
    await until(() => client.text().includes('t: 3 windows'));
    // From the top each time: only some versions move down after a tag.
    client.type('gjt' + 'gjjt' + 'gjjjt' + 'X');
    await soon(() => client.text()).toContain('Kill 3 tagged?');
    client.type('y');
    await gone(box);
    box.tmux('copy-mode', '-q', '-t', 'main:');
  },
};

describe.for(['attached', 'parked'])('%s, the server and the link outlive', (state) => {
  test.for(Object.keys(CLOSINGS))('%s', async (name, { box }) => {
    box.server('#{@git_branch}', { cwd: box.repo('repo') });
    const first = await box.attach();
    await shows(first, 'main');
    const before = [box.serverPid(), (await statusOf(box)).link.pid];
    if (state === 'parked') await first.detach();
    await soon(async () => (await statusOf(box)).link.state).toBe(state);

    await CLOSINGS[name](box);
    box.git('repo', 'switch', '-c', 'after');
    await shows(await box.attach(), 'after');
    expect([box.serverPid(), (await statusOf(box)).link.pid]).toEqual(before);
  });
});

test('the link connects again and again while sessions are made and killed without a pause', async ({
  box,
}) => {
  box.server('#{@git_branch}', { cwd: box.repo('repo') });
  const client = await box.attach();
  await shows(client, 'main');
  const server = box.serverPid();
  const turn = `${TMUX} -N -S tmux.sock new -ds t cat - \\; new-window -t t: cat - \\; next-window -t t: \\; kill-session -t t`;
  const script = spawn('sh', ['-c', `while [ ! -e enough ] && ${turn}; do :; done`], {
    env: box.env,
    cwd: box.root,
  });
  let last;
  for (let i = 0; i < 20; i++) {
    last = await until(async () => {
      const { state, pid } = (await statusOf(box)).link;
      return state === 'attached' && pid !== last && pid;
    });
    process.kill(-last, 'SIGKILL');
  }
  box.write('enough', '');
  await until(() => script.exitCode === 0);
  box.git('repo', 'switch', '-c', 'after');
  await shows(client, 'after');
  expect(box.serverPid()).toBe(server);
  await oneDaemonAndLink(box);
});

test('no hook runs while destroy-unattached frees a session under clients that are leaving', async ({
  box,
}) => {
  box.server('#{@git_branch}', { cwd: box.repo('repo') });
  const clients = [await box.attach(), await box.attach()];
  await shows(clients[0], 'main');
  const hooks = box.tmux('show-hooks', '-g', ';', 'show-hooks', '-gw');
  expect(hooks).toMatch(/^client-attached\[7419\]/m);
  expect(hooks).not.toMatch(
    /^(client-detached|session-closed|window-(unlinked|layout-changed))\[/m,
  );
  // Older versions crash on the rest with no statusd at all.
  if (TMUX_NUMBER < 307) return;
  const server = box.serverPid();
  box.tmux(...words('new -ds kept ; set -t main destroy-unattached on'));
  // Stopping the client stretches that moment, so the daemon's periodic commands are held too.
  const stopped = [...box.daemons(), clients[1].child.pid];
  for (const pid of stopped) process.kill(pid, 'SIGSTOP');
  box.tmux('detach-client', '-s', 'main');
  await clients[0].exited;
  process.kill(stopped[1], 'SIGCONT');
  await clients[1].exited;
  process.kill(stopped[0], 'SIGCONT');
  expect([box.serverPid(), sessions(box)]).toEqual([server, 'kept']);
});

describe('with destroy-unattached, a session is destroyed under a client that is slow to leave', () => {
  // glibc then overwrites freed memory at once, so reading it always crashes.
  const POISON = { MALLOC_PERTURB_: '165', GLIBC_TUNABLES: 'glibc.malloc.tcache_count=0' };

  test.for(['new', 'older than the link'])('a session that is %s', async (age, { box }) => {
    Object.assign(box.env, POISON);
    box.server('#{@git_branch}', { cwd: box.repo('repo'), start: age === 'new' });
    const staying = await box.attach();
    if (age === 'new') await shows(staying, 'main');
    box.tmux(...words('new -ds other -c'), box.path('repo'));
    const leaving = await box.attach(words('new -t main ; set destroy-unattached on'));
    await box.statusd(['start']);
    await shows(leaving, 'main');
    const { stdout } = await box.statusd(['doctor']);
    expect(stdout.includes('destroy-unattached')).toBe(TMUX_NUMBER < 308);
    // Older versions crash on the rest with no statusd at all.
    if (TMUX_NUMBER < 307) return;

    const [server, seen] = [box.serverPid(), await records(box, true)];
    process.kill(leaving.child.pid, 'SIGSTOP');
    box.tmux(
      ...words(`detach-client -t ${leaving.name} ; switch-client -c ${staying.name} -t other:`),
    );
    await until(() => seen().filter(({ direction }) => direction === 'sent').length > 3);
    expect(sessions(box)).toBe('main\nother');
    process.kill(leaving.child.pid, 'SIGCONT');
    await leaving.exited;
    expect(box.serverPid()).toBe(server);
  });
});

test('doctor names a loop over clients that can crash this tmux', async ({ box }) => {
  box.server('#{@cpu}', { start: false });
  const warns = async (format) => {
    box.tmux('set', '-g', 'status-left', format);
    return (await box.statusd(['doctor', '--json'])).stdout.includes('in status-left can crash');
  };
  expect(await warns('#{L:#{client_name} }')).toBe(TMUX_NUMBER >= 304 && TMUX_NUMBER <= 306);
  expect(await warns('#{L:#{?client_session,#{client_name} ,}}')).toBe(false);
});
