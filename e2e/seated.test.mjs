// The attached control client, which is used only where it is chosen.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { TMUX } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, oneDaemonAndLink, shows, soon, test, until } from './support/test.mjs';

async function running(box, seat, conf) {
  box.config(`seat = "${seat}"`);
  box.server('#{@hostname_short}', { start: false, conf });
  const client = await box.attach();
  await box.statusd(['start']);
  await shows(client, /\[.+\]/);
  await oneDaemonAndLink(box);
  return client;
}

async function replaceLink(box, end = (pid) => process.kill(pid, 'SIGKILL')) {
  const [old] = box.links();
  end(old);
  const seated = () => box.tmux('list-clients', '-F', '#{client_pid}').split('\n').map(Number);
  await until(() => box.links().some((pid) => pid !== old && seated().includes(pid)));
}

const sessions = (box) => box.tmux('ls', '-F', '#S');

test('the link connects while a script changes windows without a pause', async ({ box }) => {
  await running(box, 'guest');
  box.tmux('new', '-d', '-s', 'busy', ';', 'new-window', '-t', 'busy:');
  const script = spawn(TMUX, ['-S', box.socket, '-C', 'attach', '-f', 'no-output', '-t', 'busy'], {
    env: box.env,
  });
  script.stdin.on('error', () => {});
  script.stdout.on('data', () => script.stdin.write('next-window -t busy:\n'));
  await once(script.stdout, 'data');
  for (let i = 0; i < 10; i++) await replaceLink(box);
  expect(sessions(box)).toBe('busy\nmain');
});

test('connecting keeps the title, and every hook still runs', async ({ box }) => {
  await running(box, 'guest', 'set-hook -g session-renamed \'set -gF @renamed "#S"\'');
  box.tmux('select-pane', '-t', 'main', '-T', "it's ##{pid} ##(exit) 100%");
  const before = [box.option('pane_title', 'main'), box.tmux('show-hooks', '-gw')];
  await replaceLink(box);
  expect([box.option('pane_title', 'main'), box.tmux('show-hooks', '-gw')]).toEqual(before);
  box.tmux('rename-session', '-t', 'main', 'other');
  await soon(() => box.option('@renamed')).toBe('other');
});

test('other clients come and go while the link is slow to leave its session', async ({ box }) => {
  await running(box, 'own');
  await replaceLink(box, (pid) => {
    process.kill(pid, 'SIGSTOP');
    box.tmux('detach-client', '-s', 'statusd');
    for (let i = 0; i < 3; i++) sessions(box);
    process.kill(pid, 'SIGCONT');
  });
  await soon(() => sessions(box)).toBe('main\nstatusd');
});

test('its session goes even if every process of statusd is killed', async ({ box }) => {
  await running(box, 'own');
  box.tmux('rename-session', '-t', 'statusd', 'renamed');
  for (const pid of [...box.pids(/while read -r ids/), ...box.daemons(), ...box.links()]) {
    process.kill(pid, 'SIGKILL');
  }
  await soon(() => sessions(box)).toBe('main');
});

test('its session goes even if the config has replaced the hook that closes it', async ({
  box,
}) => {
  await running(box, 'own');
  const replaceHook = () => box.tmux('set-hook', '-g', 'client-detached', 'set -g @mine 1');
  replaceHook();
  await replaceLink(box);
  await soon(() => sessions(box)).toMatch(/^main\nstatusd[^\n]*$/);
  replaceHook();
  await box.statusd(['stop']);
  await soon(() => sessions(box)).toBe('main');
});

test("its own session does not take over a person's that is called statusd", async ({ box }) => {
  box.config('seat = "own"');
  box.server('#{@hostname_short}', { start: false });
  const client = await box.attach(['new', '-s', 'statusd']);
  await box.statusd(['start']);
  await shows(client, /\[.+\]/);
  expect((await statusOf(box)).link).toMatchObject({ seat: 'own', session: 'statusd-2' });
  await box.statusd(['stop']);
  await soon(() => sessions(box)).toBe('main\nstatusd');
});
