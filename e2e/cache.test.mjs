import fs from 'node:fs';
import { CLI } from './support/sandbox.mjs';
import { expect, soon, test } from './support/test.mjs';

const COUNT = ['sh', '-c', 'echo run >> runs; grep -c . runs'];
const start = (box, ...args) =>
  box.run(CLI, ['cache', ...args], { env: { CACHE_DIR: box.path('cache') } });
const cache = async (box, ...args) => {
  const { status, stdout } = await start(box, ...args);
  return [status, stdout];
};
const age = (box, key, seconds) =>
  fs.utimesSync(box.path('cache', key), 0, Date.now() / 1000 - seconds);

test('output and status are kept in two files, for ever or for the ttl', async ({ box }) => {
  expect(await cache(box, 'k', ...COUNT)).toEqual([0, '1\n']);
  expect([
    box.read('cache/k'),
    box.read('cache/k.cache-status'),
    fs.readdirSync(box.path('cache')).length,
  ]).toEqual(['1\n', '0\n', 2]);
  age(box, 'k', 1000);
  expect(await cache(box, 'k', ...COUNT)).toEqual([0, '1\n']);
  expect(await cache(box, '--ttl', '1h', 'k', ...COUNT)).toEqual([0, '1\n']);
  expect(await cache(box, 'k', '--ttl', '1000', ...COUNT)).toEqual([0, '2\n']);
  expect(await cache(box, '--ttl=0', '--', 'k', ...COUNT)).toEqual([0, '3\n']);
  expect(box.processes()).toEqual([]);
});

test('only the named statuses are kept; a builtin works, and options end at the command', async ({
  box,
}) => {
  expect(await cache(box, 'k', 'exit', '3')).toEqual([3, '']);
  expect(await cache(box, '--check', 'k')).toEqual([1, '']);
  expect(await cache(box, '--cache-status', '0 2', 'k', 'exit', '2')).toEqual([2, '']);
  expect(await cache(box, 'k', 'echo', 'unused')).toEqual([2, '']);
  expect(await cache(box, 'any', '--cache-status', '*', 'exit', '9')).toEqual([9, '']);
  expect(await cache(box, 'any', '--check')).toEqual([0, '']);
  expect(await cache(box, 'words', 'echo', '--purge', '$HOME', 'a  b')).toEqual([
    0,
    '--purge $HOME a  b\n',
  ]);
  for (let i = 0; i < 2; i++) expect(await cache(box, '--purge', 'k')).toEqual([0, '']);
  expect(fs.readdirSync(box.path('cache')).filter((name) => name.startsWith('k'))).toEqual([]);
});

test('stale-while-revalidate serves the old output and renews it behind', async ({ box }) => {
  const options = ['--ttl', '100', '--stale-while-revalidate', '100', 'k'];
  await cache(box, ...options, ...COUNT);
  age(box, 'k', 150);
  expect(await cache(box, '--check', ...options)).toEqual([1, '']);
  expect(await cache(box, ...options, ...COUNT)).toEqual([0, '1\n']);
  await soon(() => [box.read('cache/k'), box.processes()]).toEqual(['2\n', []]);
  age(box, 'k', 200);
  expect(await cache(box, ...options, ...COUNT)).toEqual([0, '3\n']);
});

test.for([[], ['k'], ['--ttl'], ['--ttl', 'x', 'k', 'true'], ['--nope', 'k', 'true'], ['--purge']])(
  'bad usage exits 64: case %#',
  async (args, { box }) => {
    expect(await start(box, ...args)).toMatchObject({
      status: 64,
      stdout: '',
      stderr: expect.stringContaining('usage:'),
    });
  },
);

test('output is binary-safe, however long', async ({ box }) => {
  const bytes = Buffer.from(Array.from({ length: 3_000_000 }, (_, i) => i % 251));
  box.write('data', bytes);
  for (const command of [['cat', 'data'], ['false']]) {
    expect((await start(box, 'k', ...command)).bytes.equals(bytes)).toBe(true);
  }
});

test.for(['SIGTERM', 'SIGKILL'])(
  'output streams through, and a run ended by %s leaves no entry and no lock',
  async (signal, { box }) => {
    const running = start(
      box,
      '--cache-status',
      '*',
      'k',
      'sh',
      '-c',
      'echo half; exec sleep 1000 2>&-',
    );
    await soon(() => running.output()).toBe('half\n');
    running.child.kill(signal);
    await soon(() => running.child.exitCode ?? running.child.signalCode).not.toBeNull();
    expect(box.read('cache/k')).toBeUndefined();
    expect(await cache(box, 'k', 'echo', 'whole')).toEqual([0, 'whole\n']);
    expect(fs.readdirSync(box.path('cache'))).toEqual(['k', 'k.cache-status']);
  },
);

test('ten callers at once run the command once', async ({ box }) => {
  const outcomes = await Promise.all(
    Array.from({ length: 10 }, () => cache(box, 'k', 'sh', '-c', `sleep 1; ${COUNT[2]}`)),
  );
  expect(outcomes).toEqual(Array(10).fill([0, '1\n']));
});

test('a key cannot escape the folder or take the place of another', async ({ box }) => {
  const keys = ['../out', '..', '.', '/etc/out', 'k', 'k.cache-status', 'x'.repeat(300)];
  for (const key of keys) await cache(box, key, 'echo', key);
  for (const key of keys) expect(await cache(box, key, 'false')).toEqual([0, `${key}\n`]);
  expect([fs.readdirSync(box.path('cache')).length, box.read('out')]).toEqual([
    2 * keys.length,
    undefined,
  ]);
});

test('without CACHE_DIR the folder is private', async ({ box }) => {
  await box.run(CLI, ['cache', 'k', 'true']);
  expect(fs.statSync(box.path('home/.cache/statusd/commands')).mode & 0o777).toBe(0o700);
});
