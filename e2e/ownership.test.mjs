// Which daemon publishes to a server: only `start` and `restart` may change that.
import fs from 'node:fs';
import { CLI } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, needs, shows, soon, test } from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

const NOBODY = 65534;
const ownerOf = (box) => Number(box.tmux('display', '-p', '#{STATUSD_PID}'));
const elsewhere = (box) => ({ env: { STATUSD_RUNTIME_DIR: box.path('other-run') } });

test('a query that cannot find the daemon gets an answer, and only start takes over', async ({
  box,
}) => {
  const client = await running(box);
  const [first] = box.daemons();
  expect((await box.statusd(['get', 'cpu.cores'], elsewhere(box))).stdout).toMatch(/^\d+\n$/);
  const { stdout } = await box.statusd(['status'], elsewhere(box));
  expect([JSON.parse(stdout).tmux, ownerOf(box)]).toEqual([null, first]);
  await box.statusd(['stop'], elsewhere(box));
  expect(await box.statusd(['daemon'], elsewhere(box))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a daemon is already running'),
  });
  await stillWorks(box, client);
  expect(box.daemons()).toEqual([first]);

  await box.statusd(['start'], elsewhere(box));
  await stillWorks(box, client);
  expect(box.daemons()).not.toContain(first);
});

test("a query that takes a stalled daemon's removed socket leaves it its server", async ({
  box,
}) => {
  const client = await running(box);
  const { pid, socket } = await statusOf(box);
  process.kill(pid, 'SIGSTOP');
  fs.rmSync(socket);
  expect(await box.get('cpu.cores')).toMatch(/^\d+$/);
  process.kill(pid, 'SIGCONT');
  box.git('repo', 'switch', '-c', 'next');
  await shows(client, 'next');
  expect(ownerOf(box)).toBe(pid);
  await box.statusd(['stop']);
  await soon(() => box.daemons()).toEqual([]);
  await shows(client, '');
});

test("root changes nothing in another user's server", async ({ box, skip }) => {
  needs(skip, 'root');
  box.server('#{@cpu_cores}', { start: false });
  fs.chownSync(box.socket, NOBODY, NOBODY);
  const env = { TMUX: `${box.socket},${box.serverPid()},0` };
  for (const command of ['start', 'restart', 'stop', 'daemon']) {
    expect(await box.run(CLI, [command], { env })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`belongs to another user (uid ${NOBODY})`),
    });
  }
  expect((await box.run(CLI, ['get', 'cpu.cores'], { env })).stdout).toMatch(/^\d+\n$/);
  expect([(await statusOf(box)).tmux, box.links()]).toEqual([null, []]);
  expect((await box.run(CLI, ['stop'], { env })).status).toBe(0);
});

test("when a new server takes a running one's socket path, both keep their values", async ({
  box,
}) => {
  const old = await running(box);
  const [oldServer, oldDaemon] = [box.serverPid(), ...box.daemons()];
  fs.rmSync(box.socket);
  box.server('new #{@git_branch}', { cwd: box.path('repo') });
  const fresh = await box.attach();
  await shows(fresh, 'new main');
  box.git('repo', 'switch', '-c', 'next');
  await shows(fresh, 'new next');
  await shows(old, 'next');

  const { pid } = await statusOf(box);
  expect(pid).not.toBe(oldDaemon);
  process.kill(oldServer, 'SIGTERM');
  await soon(() => box.daemons()).toEqual([pid]);
  expect(fresh.status()).toBe('[new next]');
});
