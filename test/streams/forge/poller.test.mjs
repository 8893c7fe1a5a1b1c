import { NEVER, of, Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../../../e2e/support/forge.mjs';
import { pollCommit } from '../../../streams/forge/poller';
import { Clock } from '../../../streams/system/clock';
import { useVirtualTime } from '../../support/harness.mjs';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

/** GitHub in virtual time. `answer` may return a response of its own, or headers to add. */
function github(runs, answer = () => ({})) {
  useVirtualTime();
  const started = Date.now();
  const world = { runs, times: [], pushes$: new Subject(), activity$: new Subject() };
  const system = {
    env: {},
    clock: new Clock(),
    files: { bytes: async () => undefined },
    processes: { optionalOutput: async () => undefined },
    store: { read() {}, write() {} },
    async http() {
      world.times.push(Date.now() - started);
      return {
        status: 200,
        headers: {},
        body: JSON.stringify({ check_runs: world.runs, statuses: [] }),
        ...answer(),
      };
    },
  };
  const kept = new Map();
  const keep = (create) => kept.get(create) ?? kept.set(create, create(system)).get(create);
  const context = {
    ...system,
    keep,
    attended$: of(true),
    activity$: world.activity$,
    refreshing: () => false,
  };
  const projects = [
    { host: { name: 'github.com', kind: 'github', api: 'https://api.github.com' }, path: 'o/r' },
  ];
  world.poll = (commit = 'c') => {
    const pushes$ = commit === 'c' ? world.pushes$ : NEVER;
    const subscription = pollCommit(context, { projects, commit, ttl: 30_000 }, pushes$).subscribe(
      (progress) => (world.last = progress),
    );
    onTestFinished(() => subscription.unsubscribe());
  };
  world.gaps = () => [...new Set(world.times)].map((time, i, all) => time - all[i - 1]).slice(1);
  return world;
}

test('an eight-hour day on one green commit costs at most 50 requests, also when each poll takes three', async () => {
  const world = github([run('build', 'success'), run('build', 'success')]);
  world.poll();
  await vi.advanceTimersByTimeAsync(8 * HOUR);
  expect([world.times.length, Math.max(...world.gaps()), world.last.stale]).toEqual([
    36,
    HOUR,
    false,
  ]);
});

test('pending is polled every ttl, and a failure more slowly, down to every five minutes', async () => {
  const world = github([run('a', 'queued')]);
  world.poll();
  await vi.advanceTimersByTimeAsync(70_000);
  world.runs = [run('a', 'failure')];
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
  world.pushes$.next();
  await vi.advanceTimersByTimeAsync(2 * MINUTE);
  expect(world.gaps()).toEqual([1000, ...Array(12).fill(5000)]);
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
])('it waits for %s', async ([, answer, gaps]) => {
  const world = github([], answer);
  world.poll();
  await vi.advanceTimersByTimeAsync(21 * MINUTE);
  expect([world.gaps().slice(0, 2), world.last.report]).toEqual([gaps, undefined]);
});

test('after a sleep, the first sign of life brings one poll', async () => {
  const world = github([run('a', 'success')]);
  world.poll();
  await vi.advanceTimersByTimeAsync(1000);
  vi.setSystemTime(Date.now() + 9 * HOUR);
  for (let i = 0; i < 5; i++) world.activity$.next({});
  await vi.advanceTimersByTimeAsync(1000);
  expect(world.times).toHaveLength(4);
});
