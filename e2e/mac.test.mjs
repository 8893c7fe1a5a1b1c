import fs from 'node:fs';
import { join } from 'node:path';
import { imitateMac, logged } from './support/macos.mjs';
import { ROOT, TMUX } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { beforeEach, expect, needs, shows, soon, test, until } from './support/test.mjs';

beforeEach(({ box, skip }) => {
  needs(skip, 'inotify');
  imitateMac(box);
});

test('the default line follows a repository with two watches, and starts nothing at rest', async ({
  box,
}) => {
  const repo = box.repo('home/repo');
  // A red CPU or memory part would look for its cause with ps.
  box.config(
    '[cpu]\ncritical = 101\n[memory]\ninterval = "100ms"\ncritical = 101\n[battery]\ninterval = "100ms"',
  );
  box.server('', { cwd: box.env.HOME, conf: box.read(`${ROOT}/presets/developer.tmux`) });
  const client = await box.attach(undefined, { cols: 200 });
  await shows(client, /CPU +\d+%.* MEM +\d+% +BAT 85%/);
  const atStart = logged(box, 'watch');
  expect(atStart).not.toContain(box.env.HOME);

  client.type('cd repo\r');
  await shows(client, /GIT main/);
  box.write('home/repo/deep/new', '');
  await shows(client, /main \?1/);
  client.type('cd deep; git switch -qc next; node\r');
  await shows(client, /next \?1/);
  await soon(() => box.option('pane_current_command', 'main')).toBe('node');
  // Ends once nothing has started for longer than the 2 s at which files are polled.
  let last = { count: 0 };
  await until(() => {
    const count = logged(box, 'spawn').length;
    if (count !== last.count) last = { count, at: Date.now() };
    return Date.now() - last.at > 2500;
  });

  expect(logged(box, 'spawn').filter((line) => line.startsWith('ps '))).toEqual([]);
  expect(box.lines('started').sort()).toEqual(['pmset', 'vm_stat']);
  const changes = [...logged(box, 'watch').slice(atStart.length), ...logged(box, 'unwatch')];
  expect(changes.filter((path) => path.startsWith(repo))).toEqual([`${repo}/.git`, repo]);
  expect((await statusOf(box)).providers.flatMap(({ errors }) => errors)).toEqual([]);
});

test('a % survives a second expansion, and stays single without one', async ({ box, skip }) => {
  needs(skip, 'cc');
  box.config('[script.a]\ncommand = "echo 5% %H 6%"\n[script.b]\ncommand = "echo 7% 8%"');
  box.server('#{E:@a}|#{@b}|%!');
  await shows(await box.attach(), '5% %H 6%|7% 8%|!');
});

test("jobs that read BSD's uptime and vm.loadavg are adopted", async ({ box }) => {
  box.env.NODE_OPTIONS = `--require ${box.write('load.cjs', "require('os').loadavg = () => [1.125, 2, 3.5];")}`;
  box.script('bin/uptime', 'echo "20:55  up  7:33, 4 users, load averages: 1.12 2.00 3.50"');
  box.script('bin/sysctl', 'echo "{ 1.12 2.00 3.50 }"');
  const jobs = ['uptime | sed "s/.*: //"', 'sysctl -n vm.loadavg | cut -d" " -f2'];
  box.config('adopt = true');
  box.server(jobs.map((job) => `#(${job})`).join('|'));
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  await shows(client, '1.12 2.00 3.50|1.12');
});

test("a program that has a killed daemon's pid is not taken for it", async ({ box }) => {
  box.server('', { start: false });
  const { child } = box.run('sleep', ['60']);
  box.tmux('set-environment', '-gh', 'STATUSD_PID', `${child.pid}`);
  expect((await box.statusd(['stop', '--timeout', '1s'])).stderr).not.toContain('still running');
});

test("once the server's own program is deleted, the tmux on PATH is used", async ({ box }) => {
  const old = box.write('old/tmux', fs.readFileSync(TMUX), 0o755);
  const env = { LD_LIBRARY_PATH: join(fs.realpathSync(TMUX), '../../lib') };
  await box.run(old, ['-S', box.socket, '-f', '/dev/null', 'new', '-d', '-s', 'main'], { env });
  fs.rmSync(old);
  box.tmux('set', '-g', 'status-right', '#{@hostname}');
  expect(await box.statusd(['start'])).toMatchObject({ status: 0, stderr: '' });
  await soon(() => box.option('@hostname')).not.toBe('');

  await box.statusd(['stop']);
  const upgraded = box.script(
    'bin/tmux',
    '[ "$1" = -V ] && echo tmux 9.0 && exit; echo protocol version mismatch >&2; exit 1',
  );
  const inside = { env: { TMUX: `${box.socket},${box.serverPid()},0` } };
  expect((await box.statusd(['start'], inside)).stderr).toContain(`${upgraded} is version 9.0`);
});
