import { timer } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { Clock } from '../../../streams/system/clock';
import { useVirtualTime } from '../../support/harness.mjs';

const DAY = 86_400_000;

test.for([1, 25, 70])("a timer of %i days on the clock's scheduler fires on time", async (days) => {
  useVirtualTime();
  const fired = vi.fn();
  timer(days * DAY, new Clock().scheduler).subscribe(fired);
  await vi.advanceTimersByTimeAsync(days * DAY - 1);
  expect(fired).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(fired).toHaveBeenCalledOnce();
});

test('a long timer can be cancelled after its first part', async () => {
  useVirtualTime();
  const subscription = timer(70 * DAY, new Clock().scheduler).subscribe();
  await vi.advanceTimersByTimeAsync(30 * DAY);
  expect(vi.getTimerCount()).toBe(1);
  subscription.unsubscribe();
  expect(vi.getTimerCount()).toBe(0);
});
