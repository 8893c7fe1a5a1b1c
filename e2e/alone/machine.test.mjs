import { availableParallelism } from 'node:os';
import { statusOf } from '../support/socket.mjs';
import { expect, needs, shows, soon, test, until } from '../support/test.mjs';

const figure = (client) => Number(/\[(\d+)%/.exec(client.status())?.[1]);

test('the CPU figure rises under load', async ({ box }) => {
  box.config('[cpu]\ninterval = "500ms"');
  box.server('#<@cpu_usage>%%');
  const client = await box.attach();
  await soon(() => figure(client)).toBeLessThan(70);
  const before = figure(client);
  for (let i = 0; i < availableParallelism(); i++) box.run('sh', ['-c', 'while :; do :; done']);
  await soon(() => figure(client)).toBeGreaterThan(before + 20);
});

/** Traces these system calls in the processes, and gives a function that reads the trace. */
async function trace(box, pids, calls) {
  const tracer = box.run('sh', [
    '-c',
    `exec strace -f -o trace -e trace=${calls} -e signal=none ${pids.map((pid) => `-p ${pid}`).join(' ')} 2>&1`,
  ]);
  await until(() => pids.every((pid) => tracer.output().includes(`${pid} attached`)));
  return () => box.lines('trace');
}

test('while only built-in figures and the branch are shown, no process starts', async ({
  box,
  skip,
}) => {
  // Where Yama is on, as on Ubuntu, only root may trace a process that it did not start.
  needs(skip, 'strace', 'root');
  const names = ['cpu', 'memory', 'load', 'battery', 'network', 'disk', 'uptime', 'hostname'];
  box.config(names.map((name) => `[${name}]\ninterval = "100ms"\n`).join(''));
  box.server(`#{@cpu_usage}%% #{@git_branch} ${names.map((name) => `#{@${name}}`).join(' ')}`, {
    cwd: box.repo('repo'),
  });
  await shows(await box.attach(undefined, { cols: 200 }), /\d+% main CPU.*NET/);
  const pids = [box.serverPid(), ...box.daemons(), ...box.links(), ...box.linkClients()];
  const lines = await trace(box, pids, '%process,pread64');
  await until(() => lines().filter((line) => line.includes('"cpu  ')).length > 30);
  const starts = () =>
    lines().filter((line) => /execve|fork|clone/.test(line) && !line.includes('CLONE_THREAD'));
  expect(starts()).toEqual([]);
  box.tmux('run-shell', 'true');
  await soon(starts).not.toEqual([]);
});

test('parked, the daemon has no timer', async ({ box, skip }) => {
  // Elsewhere no event is sure to announce an attach, so it polls.
  needs(skip, 'linux');
  const report =
    "process.on('SIGUSR2', () => require('fs').writeFileSync(process.env.SANDBOX + '/active', process.getActiveResourcesInfo().join()));";
  box.env.NODE_OPTIONS = `--require ${box.write('report.cjs', report)}`;
  box.server('#{@cpu} #{@git} #{@battery} #{@disk}', { cwd: box.repo('repo') });
  const client = await box.attach();
  await shows(client, /CPU.*main/);
  const resources = () => {
    process.kill(box.daemons()[0], 'SIGUSR2');
    return box.read('active');
  };
  await soon(resources).toContain('Timeout');
  await client.detach();
  await soon(async () => (await statusOf(box)).link.state).toBe('parked');
  await soon(resources).toMatch(/^(?!.*Timeout).*Process/);
});
