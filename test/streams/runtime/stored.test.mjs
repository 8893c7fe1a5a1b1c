import { vi } from 'vitest';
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
