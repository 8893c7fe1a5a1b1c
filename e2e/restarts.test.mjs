// A daemon that crashes or is killed comes back, a few times, unless it was stopped.
import fs from 'node:fs';
import { statusOf } from './support/socket.mjs';
import { expect, oneDaemonAndLink, shows, soon, test, until } from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

const LEFTOVERS = /sleep 1234|statusd-daemon|statusd-link| -N -u /;
const STREAM = 'publish = ["s"]\n[script.s]\ncommand = "echo up; sleep 1234"\nstream = true\n';

/** Kills the daemon, and returns when the next one has the server. */
async function crash(box, signal = 'SIGKILL') {
  const { pid } = await statusOf(box);
  process.kill(pid, signal);
  await until(async () => {
    const next = await statusOf(box);
    return next.pid !== pid && next.link.state.match(/attached|parked/)?.[0];
  });
}

test('after SIGKILL it restarts, ends its old children, and says so', async ({ box }) => {
  const client = await running(box, { config: STREAM });
  const child = await until(() => box.pids(/^sleep 1234/)[0]);
  await crash(box);
  await shows(client, /statusd: the daemon crashed or was killed, and has restarted \(1 of/);
  expect(box.pids(/^sleep 1234/)).not.toContain(child);
  expect((await box.statusd(['doctor'])).stdout).toMatch(/warn daemon +the daemon crashed/);
  client.type(' ');
  await stillWorks(box, client);
});

test('it restarts though its folder was removed just before', async ({ box }) => {
  const client = await running(box);
  const [daemon] = box.daemons();
  process.kill(daemon, 'SIGSTOP');
  fs.rmSync(box.path('run'), { recursive: true });
  process.kill(daemon, 'SIGKILL');
  await shows(client, /has restarted/);
  client.type(' ');
  await stillWorks(box, client);
});

test('an uncaught error is logged, and it restarts', async ({ box }) => {
  box.env.NODE_OPTIONS = `--require ${box.write('crash.cjs', "process.on('SIGUSR2', () => { throw new Error('broken inside'); });")}`;
  const client = await running(box);
  await crash(box, 'SIGUSR2');
  expect(box.read((await statusOf(box)).log)).toContain('broken inside');
  await shows(client, /has restarted/);
  await oneDaemonAndLink(box);
});

test.for(['attached', 'away'])(
  'the fourth crash in an hour clears the values, and a user who is %s is told',
  async (where, { box }) => {
    let client = await running(box, { config: STREAM });
    if (where === 'away') await client.detach();
    // The watchdog learns of a script only after it has started, so do not kill the daemon in between.
    const scriptStarted = () => until(() => where === 'away' || box.pids(/^sleep 1234/)[0]);
    await scriptStarted();
    for (let i = 0; i < 3; i++) await crash(box).then(scriptStarted);
    process.kill((await statusOf(box)).pid, 'SIGKILL');
    await soon(() => box.pids(LEFTOVERS)).toEqual([]);
    if (where === 'away') client = await box.attach();
    await shows(client, /statusd: the daemon crashed 4 times in an hour and is now off/);
    client.type(' ');
    await shows(client, '');
    expect(box.tmux('show-hooks', '-g')).not.toMatch(/\[74\d\d\]/);

    await box.statusd(['start']);
    await stillWorks(box, client);
  },
);

test('stop is final, whenever it comes after a crash', async ({ box }) => {
  const client = await running(box);
  for (const held of [true, false, false, false]) {
    const [watchdog] = box.pids(/while read -r ids/);
    if (held) process.kill(watchdog, 'SIGSTOP');
    process.kill((await statusOf(box)).pid, 'SIGKILL');
    expect((await box.statusd(['stop'])).status).toBe(0);
    if (held) process.kill(watchdog, 'SIGCONT');
    await soon(() => box.pids(LEFTOVERS)).toEqual([]);
    expect(box.option('@git_branch')).toBe('');
    await box.statusd(['start']);
    await until(() => (client.type(' '), client.status() === '[main]'));
  }
});

test('SIGTERM ends it for good', async ({ box }) => {
  const client = await running(box);
  process.kill(box.daemons()[0], 'SIGTERM');
  await soon(() => box.pids(LEFTOVERS)).toEqual([]);
  await shows(client, '');
});

test('a daemon in the foreground is not restarted, and its values are cleared', async ({ box }) => {
  box.server('#{@git_branch}', { cwd: box.repo('repo'), start: false });
  const client = await box.attach();
  const { child } = box.statusd(['daemon']);
  await shows(client, 'main');
  child.kill('SIGKILL');
  await soon(() => box.pids(LEFTOVERS)).toEqual([]);
  await shows(client, '');
});

test('with the server suspended, restart keeps the daemon, and stop says what it left', async ({
  box,
}) => {
  const client = await running(box);
  const [server, daemons] = [box.serverPid(), box.daemons()];
  process.kill(server, 'SIGSTOP');
  expect(await box.statusd(['restart'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('kill -CONT'),
  });
  expect(box.daemons()).toEqual(daemons);
  expect(await box.statusd(['stop', '--timeout', '20s'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('its values are still there'),
  });
  process.kill(server, 'SIGCONT');
  expect((await box.statusd(['stop'])).status).toBe(0);
  await shows(client, '');
});
