import { vi } from 'vitest';
import { parseConfig } from '../../../src/daemon/config/parse';
import { Stored } from '../../../streams/runtime/stored';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

test('a value whose ttl ran out during a sleep turns stale on the next tick', async ({ box }) => {
  useVirtualTime();
  const { runtime, follow } = harness(box);
  new Stored(runtime.catalog, runtime.system.clock).put('n', 1, { ttl: 600_000 });
  const samples = follow('n');
  await vi.advanceTimersByTimeAsync(10_000);
  vi.setSystemTime(Date.now() + 3_600_000);
  await vi.advanceTimersByTimeAsync(2100);
  expect(samples.map(({ stale }) => stale).slice(-2)).toEqual([false, true]);
});

function shadowedByScript(box, holding) {
  const { runtime, values } = harness(box);
  const stored = new Stored(runtime.catalog, runtime.system.clock);
  const configure = (toml) =>
    runtime.catalog.configure(parseConfig('config.toml', Buffer.from(toml)).sources);
  stored.put('deploy', 'live', holding);
  configure('[script.deploy]\ncommand = "echo scripted"');
  return { stored, configure, values };
}

test.for([
  [
    'its pane closes',
    { place: { scope: 'pane', pane: '%1' } },
    (stored) => stored.dropPanes(() => true),
  ],
  ['its process ends', { pid: 2 ** 30 }, (stored) => stored.list()],
])(
  'a value whose name a script has taken is dropped when %s',
  async ([, holding, end], { box }) => {
    const { stored, values } = shadowedByScript(box, holding);
    end(stored);
    expect(stored.list()).toEqual([]);
    expect(await values('deploy')).toEqual({ value: 'scripted' });
  },
);

test('a value shows again once the script that took its name is removed', async ({ box }) => {
  const { configure, values } = shadowedByScript(box, {});
  configure('');
  expect(await values('deploy')).toEqual({ value: 'live' });
});

function storing(box) {
  const all = harness(box);
  const { catalog, system } = all.runtime;
  return { ...all, catalog, stored: new Stored(catalog, system.clock) };
}
const inDirectory = (path) => ({ place: { scope: 'path', path } });
const inPane = (pane, at) => ({ place: { scope: 'pane', pane }, at });

test.for([
  [{ pane: '%1', path: '/a/b' }, 'pane'],
  [{ pane: '%2', path: '/a/b/c' }, 'inner'],
  [{ path: '/a/bc' }, 'outer'],
  [{ pane: '%11', path: '/x' }, 'global'],
])('the caller %j gets the closest value', async ([caller, value], { box }) => {
  const { stored, values } = storing(box);
  stored.put('n', 'global');
  stored.put('n', 'outer', inDirectory('/a'));
  stored.put('n', 'inner', inDirectory('/a/b'));
  stored.put('n', 'pane', inPane('%1'));
  expect(await values('n', { caller })).toEqual({ value });
});

test('the scope follows what is stored, and null removes a value', ({ box }) => {
  const { stored, catalog } = storing(box);
  const scopeAfter = (...args) => (stored.put('n', ...args), catalog.get('n')?.provider.scope);
  expect([
    scopeAfter(1),
    scopeAfter(1, inDirectory('/a')),
    scopeAfter(null, inDirectory('/a')),
    scopeAfter(1, inPane('%1')),
    scopeAfter(null, inPane('%1')),
    scopeAfter(null),
  ]).toEqual(['global', 'path', 'global', 'pane', 'global', undefined]);
});

test('only values of closed panes are dropped, and then the panes are no longer needed', ({
  box,
}) => {
  const { stored } = storing(box);
  stored.put('n', 1, inDirectory('/a'));
  stored.put('n', 1, inPane('%1', 5));
  stored.put('n', 1, inPane('%2', 9));
  stored.dropPanes((pane, since) => since < 7);
  expect(stored.list().map(({ place }) => place.pane ?? place.path)).toEqual(['/a', '%2']);
  expect(stored.hasPanes$.value).toBe(true);
  stored.dropPanes(() => true);
  expect(stored.hasPanes$.value).toBe(false);
});

test.for([
  ['1st', /cannot be a name/],
  ['cpu', /belongs to the built-in provider cpu/],
  ['git_branch', /belongs to the built-in provider git/],
])('the name %s is refused', ([name, error], { box }) => {
  expect(() => storing(box).stored.put(name, 1)).toThrow(error);
});

test('a put past the limit of keys changes nothing, and a removal makes room', async ({ box }) => {
  const { stored, values } = storing(box);
  stored.put('small', 1);
  stored.put('big', Object.fromEntries(Array.from({ length: 9999 }, (_, i) => [`k${i}`, i])));
  expect(() => stored.put('small', { a: 1, b: 2 })).toThrow(/limit of 10000 stored keys/);
  expect(await values('small')).toEqual({ value: 1 });
  stored.put('big', null);
  stored.put('small', { a: 1, b: 2 });
  expect(await values('small')).toEqual({ a: 1, b: 2 });
});
