import { Subject } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { run } from '../../../../e2e/support/forge.mjs';
import { requirementsOf } from '../../../../streams/providers/ci/requirements';
import { checksResource } from '../../../../streams/providers/ci/resource';
import { HOUR, MINUTE, virtualForge } from '../../../support/virtual-forge.mjs';

function github(runs, override) {
  const world = virtualForge({ override });
  const pushes$ = new Subject();
  return {
    ...world,
    set: (data, commit = 'c') => world.forge.set('o/r', commit, data),
    push: () => pushes$.next(Date.now()),
    poll(commit = 'c') {
      this.set(runs, commit);
      return world.poll(
        checksResource(world.revision(commit), 30_000, requirementsOf(undefined, 'c')),
        pushes$,
      );
    },
  };
}

test('an eight-hour day on one green commit costs at most 50 requests', async () => {
  const world = github([run('build', 'success'), run('build', 'success')]);
  const seen = world.poll();
  await vi.advanceTimersByTimeAsync(8 * HOUR);
  expect([world.times.length, Math.max(...world.gaps()), seen.at(-1).stale]).toEqual([
    37,
    HOUR,
    false,
  ]);
});

test('pending is polled every ttl, and a failure more slowly, down to every five minutes', async () => {
  const world = github([run('a', 'queued')]);
  world.poll();
  await vi.advanceTimersByTimeAsync(70_000);
  world.set([run('a', 'failure')]);
  await vi.advanceTimersByTimeAsync(HOUR);
  expect([...world.gaps().slice(0, 4), world.gaps().at(-1)]).toEqual([
    30_000,
    30_000,
    30_000,
    MINUTE,
    5 * MINUTE,
  ]);
});

test('a push is answered at once, and polled quickly for a minute', async () => {
  const world = github([]);
  world.poll();
  await vi.advanceTimersByTimeAsync(1000);
  world.push();
  await vi.advanceTimersByTimeAsync(2 * MINUTE);
  expect(world.gaps()).toEqual([1000, ...Array(12).fill(5000), MINUTE]);
});

test('with no token, three pending commits stay inside 60 requests an hour, and keep being polled', async () => {
  let window = { used: 0, reset: 0 };
  let most = 0;
  const world = github([run('a', 'queued')], () => {
    if (Date.now() >= window.reset) window = { used: 0, reset: Date.now() + HOUR };
    most = Math.max(most, ++window.used);
    return {
      headers: {
        'x-ratelimit-limit': '60',
        'x-ratelimit-remaining': `${60 - window.used}`,
        'x-ratelimit-reset': `${window.reset / 1000}`,
      },
    };
  });
  for (const commit of 'abc') world.poll(commit);
  setInterval(() => world.activity$.next({}), 10 * MINUTE);
  await vi.advanceTimersByTimeAsync(5 * HOUR);
  expect(most).toBeLessThan(60);
  expect(world.times.length).toBeGreaterThan(5 * 30);
});

test.for([
  ['retry-after', () => ({ status: 403, headers: { 'retry-after': '90' } }), [90_000, 90_000]],
  [
    'the reset time',
    () => ({
      status: 403,
      headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${Date.now() / 1000 + 600}` },
    }),
    [10 * MINUTE, 10 * MINUTE],
  ],
  ['a minute, then longer', () => ({ status: 429 }), [MINUTE, 2 * MINUTE]],
  ['the ttl, then longer, after any other error', () => ({ status: 500 }), [30_000, MINUTE]],
])('it waits for %s', async ([, result, gaps]) => {
  const world = github([], result);
  const seen = world.poll();
  await vi.advanceTimersByTimeAsync(21 * MINUTE);
  expect([world.gaps().slice(0, 2), seen.at(-1).result]).toEqual([gaps, undefined]);
});

test('after a sleep, the first pane output brings one poll', async () => {
  const world = github([run('a', 'success')]);
  world.poll();
  await vi.advanceTimersByTimeAsync(1000);
  vi.setSystemTime(Date.now() + 9 * HOUR);
  for (let i = 0; i < 5; i++) world.activity$.next({});
  await vi.advanceTimersByTimeAsync(1000);
  expect(world.times).toHaveLength(3 + 1 + 3);
});

test.for([
  ['success', [undefined, 'pending']],
  ['failure', ['failure']],
])('of what format 1 first stored, a %s', async ([state, shown]) => {
  const world = github([run('a', 'queued')]);
  const report = { checks: [{ name: 'a', state, url: '' }], pushed: true, url: '' };
  const key = 'ci https://forge.example/api/v3 o/r c';
  world.stored.set(key, { at: Date.now(), value: { report, since: Date.now() } });
  const seen = world.poll();
  await vi.advanceTimersByTimeAsync(1000);
  expect(seen.map(({ result }) => result?.report.checks[0].state)).toEqual(shown);
});
