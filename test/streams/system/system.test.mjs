import fs from 'node:fs';
import { onTestFinished, vi } from 'vitest';
import { Clock } from '../../../streams/system/clock';
import { createFiles } from '../../../streams/system/files';
import { createHttp } from '../../../streams/system/http';
import { MountLanes } from '../../../streams/system/mount-lanes';
import { Processes } from '../../../streams/system/processes';
import { proxyFor } from '../../../streams/system/proxy';
import { createStore, MOST_STORED_RESULTS } from '../../../streams/system/store';
import { createSystem } from '../../../streams/system/system';
import { Watcher } from '../../../streams/system/watcher';
import {
  describe,
  expect,
  harness,
  needs,
  soon,
  test,
  useVirtualTime,
} from '../../support/harness.mjs';

const MIB = 1024 * 1024;
const sh = (script, more) => ({ file: 'sh', args: ['-c', script], ...more });

describe('processes', () => {
  test('four scripts run at once, at most two of one, and hold up no built-in provider', async ({
    box,
  }) => {
    const processes = new Processes(box.env);
    const wait = (owner) =>
      processes.run(
        sh(`echo ${owner} >> started; while [ ! -e go ]; do sleep 0.02; done`, {
          script: owner,
          cwd: box.root,
        }),
      );
    const runs = [...'aaabcd'].map(wait);
    await soon(() => box.lines('started').sort()).toEqual([...'aabc']);
    expect(processes.groups$.value).toHaveLength(4);
    expect(await processes.output(sh('echo git'))).toBe('git\n');
    box.write('go', '');
    await Promise.all(runs);
    expect([box.lines('started').length, processes.groups$.value]).toEqual([6, []]);
  });

  test('a program is missing though PATH has something of its name that cannot be run', async ({
    box,
  }) => {
    const run = () => new Processes(box.env).run({ file: 'absent', args: [] });
    // Even for root, a folder gives the same error as one on PATH that cannot be read.
    const path = box.mkdir('bin/absent');
    await expect(run()).rejects.toThrow('absent is not installed');
    fs.rmdirSync(path);
    box.write('bin/absent', '');
    await expect(run()).rejects.toThrow('EACCES');
  });

  test('a timeout ends the whole process group, and so does the end of its leader', async ({
    box,
  }) => {
    const processes = new Processes(box.env);
    await expect(processes.run(sh('sleep 100 & sleep 100', { timeout: 100 }))).rejects.toThrow(
      'timed out after 0.1 s',
    );
    expect((await processes.run(sh('sleep 100 & echo done'))).stdout).toBe('done\n');
    await soon(() => box.processes()).toEqual([]);
  });

  test('1 MiB of output is taken, and a byte more refused', async ({ box }) => {
    const print = (bytes) => new Processes(box.env).output(sh(`head -c ${bytes} /dev/zero`));
    expect(await print(MIB)).toHaveLength(MIB);
    await expect(print(MIB + 1)).rejects.toThrow('limit of 1 MiB');
  });
});

test('a response of 16 MiB is taken, and a byte more refused', async ({ forge }) => {
  forge.intercept = ({ pathname }) => [200, {}, 'x'.repeat(Number(pathname.slice(1)))];
  const get = (bytes) => createHttp({})({ url: new URL(`${forge.url}/${bytes}`), headers: {} });
  expect((await get(16 * MIB)).body.length).toBe(16 * MIB);
  await expect(get(16 * MIB + 1)).rejects.toThrow('limit of 16 MiB');
});

test('a kept connection that the host has dropped is replaced; a new one is not', async ({
  forge,
}) => {
  const served = new Set();
  forge.intercept = ({ pathname }, { socket }) => {
    if (served.has(socket) || pathname === '/drop') socket.destroy();
    served.add(socket);
    return [200, {}, 'fine'];
  };
  const get = (path) => createHttp({})({ url: new URL(forge.url + path), headers: {} });
  await expect(get('/drop')).rejects.toThrow('socket hang up');
  expect(forge.requests).toHaveLength(1);
  for (let i = 0; i < 3; i++) expect((await get('/')).body).toBe('fine');
  expect(forge.requests.length).toBeGreaterThan(4);
});

test.for([
  [{ HTTPS_PROXY: 'proxy:3128' }, 'http://proxy:3128'],
  [{ https_proxy: 'http://p', no_proxy: '.example.com' }, undefined],
  [{ https_proxy: 'http://p', NO_PROXY: 'ample.com,git.example.com:8443' }, 'http://p'],
  [{ https_proxy: 'http://p', NO_PROXY: 'a, git.example.com:443' }, undefined],
  [{ https_proxy: 'http://p', NO_PROXY: '*' }, undefined],
  [{ HTTP_PROXY: 'http://p' }, undefined],
  [{ ALL_PROXY: 'socks5h://p' }, 'socks5h://p'],
  [{ all_proxy: 'http://a', HTTPS_PROXY: 'http://p' }, 'http://p'],
  [{ ALL_PROXY: 'http://p', NO_PROXY: '0.0.0.0/0' }, 'http://p'],
])('the proxy under %j', ([env, proxy]) =>
  expect(proxyFor(new URL('https://git.example.com/x'), env)).toBe(proxy),
);

test('a hung mount takes one call, fails the rest, and is used again when it answers', async ({
  skip,
}) => {
  needs(skip, 'linux');
  useVirtualTime();
  const lanes = new MountLanes();
  let answer;
  const call = vi.fn(() => new Promise((done) => (answer = done)));
  const calls = Promise.allSettled([lanes.run('/proc/a', call), lanes.run('/proc/b', call)]);
  expect(await lanes.run('/etc/x', async () => 'other mount')).toBe('other mount');
  await vi.advanceTimersByTimeAsync(3000);
  expect((await calls).map(({ reason }) => reason.message)).toEqual(
    Array(2).fill(expect.stringContaining('does not answer')),
  );
  await expect(lanes.run('/proc/c', call)).rejects.toThrow('does not answer');
  expect(call).toHaveBeenCalledTimes(1);
  answer();
  await vi.advanceTimersByTimeAsync(0);
  expect(await lanes.run('/proc/c', async () => 'back')).toBe('back');
});

test('with no table of mounts, a stuck folder leaves the rest of the home directory', async () => {
  useVirtualTime();
  const lanes = new MountLanes(false);
  const hang = vi.fn(() => new Promise(() => {}));
  const calls = Promise.allSettled([
    ...['a/.git/HEAD', 'a/x', 'b', 'c'].map((name) =>
      lanes.run(`/Users/me/code/cloud/${name}`, hang),
    ),
    lanes.run('/Users/me/code/repo/.git', async () => 'fine'),
  ]);
  await vi.advanceTimersByTimeAsync(6000);
  expect(
    (await calls).map(({ value, reason }) => value ?? /at (\S+)/.exec(reason.message)[1]),
  ).toEqual([...['/a', '/a', '', ''].map((rest) => `/Users/me/code/cloud${rest}`), 'fine']);
  expect(hang).toHaveBeenCalledTimes(2);
});

test('a named pipe in place of a file does not block', async ({ box }) => {
  await box.run('mkfifo', ['pipe']);
  expect(await createFiles(new MountLanes()).text(box.path('pipe'))).toBe('');
});

test('a watch waits for its path, and outlives its deletion', async ({ box }) => {
  const { watcher } = createSystem(box.env, () => {});
  const seen = [];
  const subscription = watcher
    .file(box.path('a/b/file'))
    .subscribe(() => seen.push(box.read('a/b/file')));
  onTestFinished(() => subscription.unsubscribe());
  for (const content of ['one', 'two']) {
    box.write('a/b/file', content);
    await soon(() => seen.at(-1)).toBe(content);
    fs.rmSync(box.path('a'), { recursive: true });
    await soon(() => seen.at(-1)).toBeUndefined();
  }
  subscription.unsubscribe();
  expect(watcher.count).toBe(0);
});

test('a flood of writes is not followed event by event, and a change during it is not lost', async ({
  box,
}) => {
  const seen = [];
  const subscription = createSystem(box.env, () => {})
    .watcher.directory(box.mkdir('busy'))
    .subscribe(() => seen.push(box.read('busy/last')));
  onTestFinished(() => subscription.unsubscribe());
  for (let i = 0; i < 5000; i++) fs.appendFileSync(box.path(`busy/${i % 2}`), 'x');
  await soon(() => seen.length).toBeGreaterThan(0);
  box.write('busy/last', 'seen');
  await soon(() => seen.at(-1)).toBe('seen');
  expect(seen.length).toBeLessThan(1000);
});

test('when inotify watches run out, git is polled, with a warning', async ({ box }) => {
  const warnings = [];
  const exhausted = () => {
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  };
  const watcher = new Watcher(new Clock(), (text) => warnings.push(text), exhausted);
  const samples = harness(box, { replace: { watcher } }).follow('git', {
    place: box.repo('repo'),
    fields: ['branch'],
  });
  await samples.settled();
  box.git('repo', 'switch', '-c', 'next');
  await soon(() => samples.at(-1).values.branch).toBe('next');
  expect(warnings[0]).toMatch(/ran out.*polled.*max_user_watches/);
});

test('the store is bounded, and passes over a file that is damaged or of another version', ({
  box,
}) => {
  const store = createStore(box.path('store'), () => {});
  store.write('key', { a: 1 });
  const [name] = fs.readdirSync(box.path('store'));
  expect(store.read('key')).toEqual({ a: 1 });
  for (const content of ['{', '{"version":2,"key":"key","data":1}']) {
    box.write(`store/${name}`, content);
    expect(store.read('key')).toBeUndefined();
  }
  for (let i = 0; i < MOST_STORED_RESULTS + 5; i++) store.write(`key ${i}`, i);
  expect(fs.readdirSync(box.path('store'))).toHaveLength(MOST_STORED_RESULTS);
});

test.for([
  ['10.1.2.3', '10.0.0.0/8', true],
  ['11.1.2.3', '10.0.0.0/8', false],
  ['192.168.1.130', 'a, 192.168.1.128/25', true],
  ['[fd00::5]', 'fd00::/8', true],
  ['[fd00::5]', '10.0.0.0/8', false],
  ['10.1.2.3', '10.0.0.0/99', false],
])('%s under NO_PROXY=%s goes direct: %s', ([host, NO_PROXY, direct]) =>
  expect(proxyFor(new URL(`https://${host}/`), { ALL_PROXY: 'p', NO_PROXY }) === undefined).toBe(
    direct,
  ),
);
