import { describe, expect, test, vi } from 'vitest';
import { run, workflow } from '../../../../e2e/support/forge.mjs';
import { stateOf } from '../../../../streams/forge/checks';
import { pullResource } from '../../../../streams/forge/polling/pull-resource';
import { reviewsResource } from '../../../../streams/providers/reviews';
import { HOUR, MINUTE, virtualForge } from '../../../support/virtual-forge.mjs';

const TTL = 30_000;
const GREEN = {
  github: { runs: [run('a', 'success', 1)], workflows: [workflow(1, 'success')] },
  gitlab: {
    pipelines: [{ id: 1, status: 'success' }],
    statuses: [{ name: 'a', status: 'success', pipeline_id: 1 }],
  },
  gitea: { statuses: [{ context: 'a', status: 'success' }] },
};

const RUNNING = {
  github: { runs: [run('a', 'in_progress', 1)], workflows: [workflow(1, 'in_progress')] },
  gitlab: {
    pipelines: [{ id: 1, status: 'running' }],
    statuses: [{ name: 'a', status: 'running', pipeline_id: 1 }],
  },
};
const RULES = {
  'waits for an approval': { checks: ['a'], approvals: 1 },
  'lacks a required check': { checks: ['a', 'never reported'], approvals: 1 },
  'is blocked by an unknown rule': { checks: ['a'], other: 'new_rule' },
  'is ready': { checks: ['a'] },
};

/** A fork's pull request, with checks on both sides. */
async function watch(kind, rules = RULES['waits for an approval'], upstream = GREEN[kind]) {
  const world = virtualForge({ kind, token: 'secret' });
  const { forge } = world;
  forge.set('me/r', 'c', GREEN[kind]);
  forge.set('o/r', 'c', upstream);
  forge.project('o/r', { rules });
  forge.reviews = 3;
  const pull = forge.pull('o/r', 1, {
    from: 'me/r',
    sha: 'c',
    pipeline: { id: 1, sha: 'c', status: 'success' },
    reviews: [{ by: 1, state: 'COMMENTED' }],
    threads: [true],
  });
  const at = world.revision('c', ['me/r', 'o/r']);
  const seen = [
    world.followReport(at),
    world.followPull(at),
    world.poll(reviewsResource(world.host, TTL)),
  ];
  await vi.waitFor(
    () => expect(seen.map((all) => all.at(-1).loading)).toEqual([false, false, false]),
    30_000,
  );
  return { ...world, pull, seen, last: () => seen.map((all) => all.at(-1)) };
}

test.for(Object.keys(GREEN).flatMap((kind) => Object.keys(RULES).map((name) => [kind, name])))(
  'on %s, when the pull request %s, an idle day of CI, pull request and reviews takes at most 400 requests',
  async ([kind, name]) => {
    const { times, last } = await watch(kind, RULES[name]);
    await vi.advanceTimersByTimeAsync(24 * HOUR);
    expect(last().map(({ stale, error }) => error ?? stale)).toEqual([false, false, false]);
    expect(times.at(-1)).toBeGreaterThan(23 * HOUR);
    expect(times.length).toBeLessThanOrEqual(400);
  },
);

describe.for(['github', 'gitlab'])('on %s, a blocked merge', (kind) => {
  const stateIn = (last) => stateOf(last()[0].result);

  test.for([
    ['within the ttl while a pane prints', 5000, TTL],
    ['within two minutes in a quiet pane', HOUR, 2 * MINUTE],
  ])('stops holding CI %s', async ([, printsEvery, within]) => {
    const { forge, last, activity$ } = await watch(kind, RULES['is blocked by an unknown rule']);
    setInterval(() => activity$.next({}), printsEvery);
    await vi.advanceTimersByTimeAsync(10 * MINUTE);
    expect(stateIn(last)).toBe('pending');
    forge.project('o/r', { rules: RULES['is ready'] });
    await vi.advanceTimersByTimeAsync(within);
    expect(stateIn(last)).toBe('success');
  });

  test('is asked about again as soon as its last check passes', async () => {
    const { forge, last, pull, seen } = await watch(kind, RULES['is ready'], RUNNING[kind]);
    await vi.advanceTimersByTimeAsync(10 * MINUTE);
    expect(last()[1].result.pull.blockedBy).toBe('checks');
    forge.set('o/r', pull.sha, GREEN[kind]);
    await vi.advanceTimersByTimeAsync(TTL);
    expect([stateIn(last), last()[1].result.pull.mergeable]).toEqual(['success', true]);
    const settled = seen[0].filter(({ loading }) => !loading);
    expect(JSON.stringify(settled)).not.toContain('merge rule');
  });

  test('stays pending while the forge works out its verdict again', async () => {
    const { last, pull } = await watch(kind, RULES['is blocked by an unknown rule']);
    pull.conflicts = null;
    await vi.advanceTimersByTimeAsync(5 * MINUTE);
    expect([last()[1].result.pull.mergeable, stateIn(last)]).toEqual([undefined, 'pending']);
  });
});

test('someone who comes back sees an approval at once, and the next news within two minutes', async () => {
  const { pull, last, activity$ } = await watch('gitea');
  await vi.advanceTimersByTimeAsync(5 * HOUR + 10 * MINUTE);
  pull.reviews = [{ by: 1, state: 'APPROVED' }];
  activity$.next({});
  await vi.advanceTimersByTimeAsync(1000);
  expect(last()[1].result.pull.review).toBe('approved');
  await vi.advanceTimersByTimeAsync(10 * MINUTE);
  pull.state = 'merged';
  await vi.advanceTimersByTimeAsync(2 * MINUTE);
  expect(last()[1].result.pull.state).toBe('merged');
});

test.for([
  ['topic', ['o/r'], 30_000],
  ['main', ['me/r', 'o/r'], 30_000],
  ['main', ['o/r'], 2 * MINUTE],
])(
  'on %s with the remotes %j, a missing pull request is next looked for in %i ms',
  ([branch, paths, wait]) => {
    const at = virtualForge({ kind: 'github' }).revision('c', paths);
    const { maxAge } = pullResource({ ...at, heads: [{ ...at.heads[0], branch }] }, TTL);
    const timing = { ttl: TTL, unchangedFor: 0, sincePush: Infinity, sinceActivity: 0, cost: 1 };
    expect(maxAge({ pull: null }, timing)).toBe(wait);
    expect(maxAge({ pull: null }, { ...timing, sincePush: 0 })).toBe(15_000);
  },
);
