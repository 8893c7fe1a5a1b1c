import { expect, test, vi } from 'vitest';
import { run, workflow } from '../../../../e2e/support/forge.mjs';
import { requirementsOf } from '../../../../streams/providers/ci/requirements';
import { checksResource } from '../../../../streams/providers/ci/resource';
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

/** A fork's pull request, with checks on both sides. It waits for an approval, and `checks` are required. */
async function watch(kind, checks = ['a']) {
  const world = virtualForge({ kind, token: 'secret' });
  const { forge } = world;
  for (const path of ['me/r', 'o/r']) forge.set(path, 'c', GREEN[kind]);
  forge.project('o/r', { rules: { checks, approvals: 1 } });
  forge.reviews = 3;
  const pull = forge.pull('o/r', 1, {
    from: 'me/r',
    sha: 'c',
    pipeline: { id: 1, sha: 'c', status: 'success' },
    reviews: [{ by: 1, state: 'COMMENTED' }],
    threads: [true],
  });
  const at = world.revision('c', ['me/r', 'o/r']);
  const resources = [
    checksResource(at, TTL, {
      ...requirementsOf(undefined, 'c'),
      required: checks.map((name) => ({ name })),
    }),
    pullResource(at, TTL),
    reviewsResource(world.host, TTL),
  ];
  const seen = resources.map((resource) => world.poll(resource));
  await vi.waitFor(
    () => expect(seen.map((all) => all.at(-1).loading)).toEqual([false, false, false]),
    30_000,
  );
  return { ...world, pull, last: () => seen.map((all) => all.at(-1)) };
}

test.for(
  Object.keys(GREEN).flatMap((kind) => [
    [kind, ['a']],
    [kind, ['a', 'never reported']],
  ]),
)(
  'on %s, with %j required, an idle day of CI, pull request and reviews takes at most 400 requests',
  async ([kind, checks]) => {
    const { times, last } = await watch(kind, checks);
    await vi.advanceTimersByTimeAsync(24 * HOUR);
    expect(last().map(({ stale, error }) => error ?? stale)).toEqual([false, false, false]);
    expect(times.at(-1)).toBeGreaterThan(23 * HOUR);
    expect(times.length).toBeLessThanOrEqual(400);
  },
);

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
