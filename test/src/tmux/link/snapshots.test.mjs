import { merge, Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SEPARATOR } from '../../../../src/tmux/link/requery';
import { createSnapshots } from '../../../../src/tmux/link/snapshots';
import { Clock } from '../../../../streams/system/clock';
import { useVirtualTime } from '../../../support/harness.mjs';

/** `after` gives a letter for each question since: F for a full one, s for a short one. */
function polling() {
  useVirtualTime();
  const server = { activity: '1', watched: 'a' };
  const asked = [];
  async function send(commands) {
    asked.push(commands.length > 1 ? 'F' : 's');
    const value = (format) =>
      format.includes('window_activity') ? server.activity : (server[format] ?? '');
    return [[commands.at(-1)[2].split(SEPARATOR).map(value).join(SEPARATOR)]];
  }
  const changed$ = new Subject();
  const { latest$, polling$, watch } = createSnapshots(send, changed$, new Clock());
  const values = [];
  const snapshots = [];
  const running = merge(latest$, polling$).subscribe((snapshot) => snapshots.push(snapshot));
  running.add(watch('watched').subscribe((value) => values.push(value)));
  onTestFinished(() => running.unsubscribe());
  async function after(ms) {
    await vi.advanceTimersByTimeAsync(ms);
    return asked.splice(0).join('');
  }
  return { server, changed$, values, snapshots, after, watch };
}

test('there is one question a tick, and after 16 s of no activity most are short', async () => {
  const { after } = polling();
  expect(await after(16_100)).toBe('F'.repeat(9));
  expect(await after(24_000)).toBe('sFssssFssssF');
});

test.for([
  ['a key or output', ({ server }) => (server.activity = '2'), 'sFFF'],
  ['an event', ({ changed$ }) => changed$.next(), 'FFFF'],
])('%s brings full questions back', async ([, act, expected]) => {
  const link = polling();
  await link.after(20_100);
  link.server.watched = 'b';
  act(link);
  expect(await link.after(6000)).toBe(expected);
  expect(link.values.at(-1)).toBe('b');
});

test('an idle poll reports what is watched, but does not repeat an unchanged snapshot', async () => {
  const { server, values, snapshots, after } = polling();
  await after(16_100);
  server.watched = 'b';
  snapshots.length = 0;
  expect(await after(4000)).toBe('sF');
  expect([values.at(-1), snapshots]).toEqual(['b', []]);
});

test('an urgent format keeps every question full, for as long as it is watched', async () => {
  const { after, watch } = polling();
  await after(20_100);
  const urgent = watch('title', true).subscribe();
  expect(await after(4000)).toBe('FF');
  urgent.unsubscribe();
  expect(await after(4000)).toBe('ss');
});
