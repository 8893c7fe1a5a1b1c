import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:net';
import { CLI, ROOT } from './support/sandbox.mjs';
import { ask, openSocket, socketOf, statusOf } from './support/socket.mjs';
import { beforeEach, describe, expect, needs, shows, soon, test, until } from './support/test.mjs';

const MIB = 1024 * 1024;
const NOBODY = { uid: 65534, gid: 65534 };
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

async function daemon(box) {
  await box.statusd(['status']);
  return openSocket(box);
}

describe("the socket's folder", () => {
  test.for([
    ['is open to other users', (box) => fs.chmodSync(box.mkdir('run'), 0o755)],
    ['is a symbolic link', (box) => fs.symlinkSync(box.mkdir('elsewhere'), box.path('run'))],
    ['is not a folder', (box) => box.write('run', '')],
  ])('is refused when it %s', async ([fault, prepare], { box }) => {
    prepare(box);
    const { status, stderr } = await box.statusd(['get', 'cpu']);
    expect([status, box.daemons()]).toEqual([2, []]);
    expect(stderr).toMatch(
      new RegExp(`^statusd: ${box.path('run')} ${fault}.*STATUSD_RUNTIME_DIR.*\\n$`),
    );
  });

  test('may have a long path', async ({ box, skip }) => {
    needs(skip, 'linux');
    box.env.STATUSD_RUNTIME_DIR = box.path('a'.repeat(120), 'run');
    box.socket = box.path('s'.repeat(100 - box.root.length));
    box.server('#{@cpu_cores}');
    await shows(await box.attach(), /\d/);
    expect(await box.get('cpu.cores')).toMatch(/^\d+$/);
  });

  test('is the same by -L, by -S and by $TMUX', async ({ box }) => {
    box.socket = box.path(`tmux-${process.getuid()}`, 'named');
    const pidBy = async (args, env) =>
      JSON.parse((await box.run(CLI, [...args, 'status'], { env })).stdout).pid;
    const pids = [
      await pidBy(['-L', 'named']),
      await pidBy(['-S', box.socket]),
      await pidBy([], { TMUX: `${box.socket},1,0`, TMPDIR: '/var/tmp' }),
    ];
    expect(new Set(pids).size).toBe(1);
  });
});

describe('another user', () => {
  beforeEach(({ skip }) => needs(skip, 'root'));

  /** A sandbox whose commands run as that user, from a copy that they can read. */
  function asNobody(box) {
    fs.cpSync(`${ROOT}/dist`, box.path('copy/dist'), { recursive: true });
    fs.cpSync(`${ROOT}/package.json`, box.path('copy/package.json'));
    fs.cpSync(process.execPath, box.path('copy/node'));
    fs.chmodSync(box.root, 0o777);
    return (args, options) => box.run(box.path('copy/node'), args, { ...NOBODY, ...options });
  }

  test('cannot connect', async ({ box }) => {
    await daemon(box);
    const probe = `require('net').connect(process.argv[1], () => process.exit(0)).on('error', (e) => console.log(e.code))`;
    expect((await asNobody(box)(['-e', probe, socketOf(box)])).stdout).toBe('EACCES\n');
  });

  test('cannot plant a folder or a socket', async ({ box }) => {
    const planted = asNobody(box)([
      '-e',
      `fs.mkdirSync('run', 0o700); net.createServer(() => console.log('reached')).listen('planted', () => console.log('up'))`,
    ]);
    await until(() => planted.output() === 'up\n');
    expect((await box.statusd(['get', 'cpu'])).stderr).toContain('belongs to another user');
    expect((await box.statusd(['get', 'cpu', '--socket', 'planted'])).stderr).toContain(
      'belongs to another user',
    );
    expect(planted.output()).toBe('up\n');
  });

  test('runs a daemon with read-only folders, an unreadable directory and a foreign repository', async ({
    box,
  }) => {
    const node = asNobody(box);
    const statusd = (...args) =>
      node([box.path('copy/dist/statusd.js'), '-S', box.socket, ...args]);
    const foreign = box.repo('foreign');
    fs.chmodSync(box.repo('locked'), 0o700);
    expect(await statusd('get', 'git.branch', box.path('locked'))).toMatchObject({
      status: 1,
      stderr: '',
    });
    expect(await statusd('get', 'git.branch', foreign)).toMatchObject({
      status: 0,
      stdout: 'main\n',
    });
    box.git(box.repo('tree/apart'), 'config', 'core.worktree', box.path('tree'));
    for (const repo of [foreign, box.path('tree/apart')]) {
      expect(await statusd('get', 'git.dirty', repo)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('safe.directory'),
      });
    }
    expect(JSON.parse((await statusd('status')).stdout).warnings).toEqual([
      expect.stringMatching(/cannot write the log.*EACCES/),
    ]);
  });
});

test('a full log and an unusable cache folder cost nothing else', async ({ box, forge, skip }) => {
  needs(skip, 'linux', '/dev/full');
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(repo), []);
  box.config(forge.section());
  await daemon(box);
  const { log } = await statusOf(box);
  await box.statusd(['stop']);
  fs.rmSync(log);
  fs.symlinkSync('/dev/full', log);
  box.write('home/.cache', 'a file');
  box.server('#{@ci_state}', { cwd: repo });
  await shows(await box.attach(), 'none');
  expect((await statusOf(box)).warnings).toEqual([
    expect.stringContaining('will not survive a restart'),
    expect.stringContaining('ENOSPC'),
  ]);
});

describe('requests', () => {
  test.for([
    ['{', 'not valid JSON'],
    ['[]', 'expected a JSON object'],
    ['{}', '"op" is missing'],
    ['{"op":"gte"}', 'unknown op'],
    ['{"op":"constructor"}', 'unknown op'],
    ['{"v":2,"op":"status"}', 'speaks version 1'],
    ['{"op":"get","key":7}', '"key" to be a string'],
    ['{"op":"get","key":"git.branch"}', '"path" is needed'],
    ['{"op":"get","key":"git.branch","path":"here"}', 'absolute'],
    ['{"op":"put","key":"x","data":1,"ttl_ms":-1}', 'milliseconds'],
    ['{"op":"start"}', 'build'],
  ])('%s is refused, and the connection goes on', async ([line, error], { box }) => {
    const connection = await daemon(box);
    expect(await connection.send(line)).toMatchObject({
      ok: false,
      error: expect.stringContaining(error),
    });
    expect(await connection.request({ op: 'get', key: 'cpu.cores', id: 7 })).toMatchObject({
      v: 1,
      id: 7,
      ok: true,
    });
  });

  test('1 MiB is taken, and a byte more ends that connection alone', async ({ box }) => {
    const [connection, other] = [await daemon(box), await openSocket(box)];
    const sized = (bytes) => '{"op":"put","key":"x","data":"'.padEnd(bytes - 2, 'a') + '"}';
    expect((await connection.send(sized(MIB))).ok).toBe(true);
    expect((await connection.send(sized(MIB + 1))).error).toContain('limit of 1 MiB');
    await soon(() => connection.socket.destroyed).toBe(true);
    expect((await other.request({ op: 'list' })).ok).toBe(true);
  });

  test('JSON may nest 64 deep', async ({ box }) => {
    const connection = await daemon(box);
    expect((await connection.send(`{"op":"put","key":"x","data":${nested(63)}}`)).ok).toBe(true);
    for (const depth of [64, 100_000]) {
      expect(
        (await connection.send(`{"op":"put","key":"x","data":${nested(depth)}}`)).error,
      ).toContain('limit of 64');
    }
  });

  test('10,000 keys can be stored, and removing one makes room', async ({ box }) => {
    const connection = await daemon(box);
    const put = (key, data = 1) => connection.request({ op: 'put', key, data });
    const replies = await Promise.all(Array.from({ length: 10_000 }, (_, i) => put(`k${i}`)));
    expect(replies.every(({ ok }) => ok)).toBe(true);
    expect((await put('more')).error).toContain('limit of 10000 stored keys');
    expect([(await put('k1', 2)).ok, (await put('k1', null)).ok, (await put('more')).ok]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('a reader may fall behind by less than 1 MiB; past that it alone is dropped', async ({
    box,
  }) => {
    const writer = await daemon(box);
    const put = (n) => writer.request({ op: 'put', key: 'x', data: `${n}`.padEnd(100_000) });
    await put(0);
    const slow = connect(socketOf(box)).pause();
    slow.write('{"op":"watch","key":"x.value"}\n');
    await soon(async () => (await statusOf(box)).active_watchers).toBe(1);
    for (let n = 1; n <= 9; n++) await put(n);
    expect((await statusOf(box)).active_watchers).toBe(1);
    for (let n = 10; n <= 30; n++) await put(n);
    await soon(async () => (await statusOf(box)).active_watchers).toBe(0);
    await once(slow.resume(), 'close');
    expect((await ask(box, { op: 'get', key: 'x.value' })).data.trim()).toBe('30');
  });

  test('replies keep their order, and reach a client that has stopped writing', async ({
    box,
    skip,
  }) => {
    needs(skip, 'socat');
    await daemon(box);
    const input = '{"op":"get","key":"cpu.usage","id":1}\n{"op":"list","id":2}';
    const { stdout } = await box.run('socat', ['-t', '20', '-', `UNIX-CONNECT:${socketOf(box)}`], {
      input,
    });
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).id),
    ).toEqual([1, 2]);
  });
});
