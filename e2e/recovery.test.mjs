// Whatever becomes of Node or of the package, a dead daemon leaves no frozen line.
import fs from 'node:fs';
import { ROOT, TMUX, TMUX_NUMBER } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, oneDaemonAndLink, shows, soon, test, until } from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

const everything = (box) =>
  box.tmux(
    ...'show -s ; show -g ; show -gw ; show -p ; show-hooks -g ; show-hooks -gw ; showenv -gh ; list-keys -T root'.split(
      ' ',
    ),
  );

/** Runs a theme and an adopted job from copies of Node and of the package, which a test can remove. */
async function startFromCopies(box) {
  fs.cpSync(`${ROOT}/dist`, box.path('package/dist'), { recursive: true });
  fs.copyFileSync(`${ROOT}/package.json`, box.path('package/package.json'));
  fs.copyFileSync(process.execPath, box.path('old-node'));
  const conf = `set -g @statusd-theme nord\nset -g @statusd-adopt on\nset -g set-titles-string '#(whoami)'`;
  box.server('own #{@git_branch}', { conf, cwd: box.repo('repo'), start: false });
  const client = await box.attach();
  const before = everything(box);
  await box.run(box.path('old-node'), [
    box.path('package/dist/statusd.js'),
    '-S',
    box.socket,
    'start',
  ]);
  await shows(client, /GIT main/);
  await soon(() => box.option('STATUSD_UNDO', '%0')).toMatch(/set-titles-string[^]*/);
  return { client, before };
}

test('with its Node removed, it restarts with another, and clicks use that one', async ({
  box,
}) => {
  const { client } = await startFromCopies(box);
  fs.rmSync(box.path('old-node'));
  process.kill(box.daemons()[0], 'SIGKILL');
  await shows(client, /has restarted/);
  client.type(' ');
  box.git('repo', 'switch', '-c', 'next');
  await shows(client, /GIT next/);
  if (TMUX_NUMBER < 304) return;
  await soon(() => box.tmux('list-keys', '-T', 'root')).not.toContain('old-node');
  expect(box.tmux('list-keys', '-T', 'root')).toContain('statusd-inbox');
});

test.for(['removed', 'broken'])(
  'with the package %s, a shell gives back all that the user had, and says so',
  async (fate, { box }) => {
    const { client, before } = await startFromCopies(box);
    if (fate === 'removed') fs.rmSync(box.path('package'), { recursive: true });
    else box.write('package/dist/daemon.js', 'throw new Error("half installed")');
    process.kill(box.daemons()[0], 'SIGKILL');
    await shows(client, /statusd: the daemon died and cannot restart/);
    client.type(' ');
    await shows(client, 'own ');
    expect(everything(box)).toBe(before);
    await soon(() => box.pids(/statusd-daemon|statusd-link| -N -u /)).toEqual([]);
  },
);

test('when it is uninstalled, the daemon gives the line back and ends', async ({ box }) => {
  const { client, before } = await startFromCopies(box);
  fs.rmSync(box.path('package'), { recursive: true });
  await shows(client, 'own ');
  await soon(() => box.pids(/statusd-daemon|statusd-link| -N -u /)).toEqual([]);
  expect(everything(box)).toBe(before);
});

test('with the package removed, a published name that the user has set stays', async ({ box }) => {
  const { client } = await startFromCopies(box);
  box.tmux('set', '-g', 'set-titles-string', '#{@git_branch} #{@user_uid}');
  await soon(() => [box.option('@git_branch'), box.option('@user_uid')]).toEqual([
    'main',
    `${process.getuid()}`,
  ]);
  fs.rmSync(box.path('package'), { recursive: true });
  process.kill(box.daemons()[0], 'SIGSTOP');
  box.tmux('set', '-g', '@git_branch', 'mine');
  process.kill(box.daemons()[0], 'SIGKILL');
  await shows(client, /cannot restart/);
  expect([box.option('@git_branch', '%0'), box.option('@user_uid')]).toEqual(['mine', '']);
});

test('a successor that is killed before it has a watchdog is replaced too', async ({ box }) => {
  const dieOnce = `const fs = require('fs');
    if (fs.existsSync('${box.path('doomed')}') && process.argv[2] === 'run') {
      fs.rmSync('${box.path('doomed')}');
      process.kill(process.pid, 'SIGKILL');
    }`;
  box.env.NODE_OPTIONS = `--require ${box.write('die.cjs', dieOnce)}`;
  const client = await running(box);
  box.write('doomed', '');
  process.kill(box.daemons()[0], 'SIGKILL');
  await shows(client, /has restarted/);
  expect(box.read('doomed')).toBeUndefined();
  client.type(' ');
  await stillWorks(box, client);
});

test('a watchdog that is killed is replaced', async ({ box }) => {
  const client = await running(box);
  const watchdogs = () => box.pids(/while read -r ids/);
  const [first] = watchdogs();
  process.kill(first, 'SIGKILL');
  await until(() => watchdogs().some((pid) => pid !== first));
  process.kill(box.daemons()[0], 'SIGKILL');
  await shows(client, /has restarted/);
});

test.for(['sweep', 'run'])(
  'the watchdog of an earlier release, which says %s, is understood',
  async (role, { box }) => {
    const client = await running(box);
    const { pid, socket } = await statusOf(box);
    const server = {
      socket: box.socket,
      binary: TMUX,
      pid: box.serverPid(),
      version: box.option('version', '%0'),
    };
    for (const one of [...box.pids(/while read -r ids/), pid]) process.kill(one, 'SIGKILL');
    for (const link of box.links()) process.kill(-link, 'SIGKILL');
    const args =
      role === 'sweep'
        ? [JSON.stringify(server), `${pid}`]
        : [JSON.stringify({ socket, server, crashes: [] })];
    const line = 'exec "$@" 3>/dev/null';
    box.run('sh', [
      '-c',
      line,
      'sh',
      process.execPath,
      `${ROOT}/dist/statusd-daemon.js`,
      role,
      ...args,
    ]);
    await shows(client, role === 'sweep' ? '' : /has restarted/);
    if (role === 'run') await oneDaemonAndLink(box);
  },
);
