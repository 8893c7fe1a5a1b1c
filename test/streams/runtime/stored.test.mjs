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
