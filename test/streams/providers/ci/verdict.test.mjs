// How the forge's verdict on a merge, and the gaps in its replies, change CI and `ready`.
import { describe, expect, test, vi } from 'vitest';
import { run, status, workflow } from '../../../../e2e/support/forge.mjs';
import { stateOf } from '../../../../streams/forge/checks';
import { isReady } from '../../../../streams/providers/pr/ready';
import { virtualForge } from '../../../support/virtual-forge.mjs';

const FORGES = {
  GitHub: { kind: 'github', token: 'secret' },
  'GitHub with no token': { kind: 'github' },
  GitLab: { kind: 'gitlab', token: 'secret' },
  Gitea: { kind: 'gitea', token: 'secret' },
};
const checksWith = (other) => ({
  github: {
    runs: [run('test', 'success', 1), run('other', other, 1)],
    workflows: [workflow(1, other)],
  },
  gitlab: {
    pipelines: [{ id: 1, status: other.replace('failure', 'failed') }],
    statuses: [{ name: 'test', status: 'success', pipeline_id: 1 }],
  },
  gitea: {
    statuses: [
      { context: 'test', status: 'success' },
      { context: 'other', status: other },
    ],
  },
});
const approval = (more) => ({ by: 1, state: 'APPROVED', ...more });

/**
 * What statusd shows for the commit `c`, whose checks have passed and whose pull request is open.
 * `alter` may replace a reply, given its path and the reply.
 */
async function judge(name, { rules, project, pull, checks, others = {}, alter, detached } = {}) {
  const world = virtualForge(FORGES[name]);
  const { forge } = world;
  forge.project('o/r', { rules, ...project });
  forge.set('o/r', 'c', checks ?? checksWith('success')[FORGES[name].kind]);
  for (const [commit, data] of Object.entries(others)) forge.set('o/r', commit, data);
  forge.pull('o/r', 1, { sha: 'c', pipeline: { id: 1, sha: 'c', status: 'success' }, ...pull });
  const answer = forge.answer.bind(forge);
  forge.answer = async (url, ...rest) => {
    const reply = await answer(url, ...rest);
    return alter?.(url.pathname, reply, url) ?? reply;
  };
  const at = { ...world.revision('c'), ...(detached && { heads: [], branch: null }) };
  const [reports, pulls] = [world.followReport(at), world.followPull(at)];
  await vi.waitFor(() => expect(reports.at(-1).loading).toBeFalsy(), {
    timeout: 30_000,
    interval: 1,
  });
  const { result, error } = reports.at(-1);
  const found = pulls.at(-1).result?.pull;
  const states = reports.flatMap((one) => (one.result ? [stateOf(one.result)] : []));
  const state = result ? stateOf(result) : 'unknown';
  if (state !== 'success') expect(states).not.toContain('success');
  return {
    state,
    says: [error, ...(result?.notes ?? [])].join(' '),
    names: result?.checks.map((check) => check.name),
    review: found?.review,
    ready: Boolean(found) && isReady(found, 'c', result),
  };
}

const refuse =
  (pattern, code = 403) =>
  (path) =>
    pattern.test(path) ? [code] : undefined;
const edit =
  (pattern, change) =>
  (path, [code, headers, body]) =>
    pattern.test(path) ? [code, headers, change(structuredClone(body))] : undefined;
const saying = (text) => expect.stringContaining(text);

describe.for(['GitHub', 'GitHub with no token', 'GitLab'])('on %s', (name) => {
  const rules = { other: 'new_rule' };

  test.for([false, true])('an unknown rule keeps CI pending (detached: %s)', async (detached) => {
    expect(await judge(name, { rules, detached })).toMatchObject({
      state: 'pending',
      names: expect.arrayContaining(['merge rule']),
      says: expect.stringMatching(/blocks the merge of #1.*new_rule/),
    });
  });

  test("a verdict on another commit does not hold this one's CI", async () => {
    expect((await judge(name, { rules, pull: { sha: 'later' } })).state).toBe('success');
  });

  test('a failure stays a failure', async () => {
    const checks = checksWith('failure')[FORGES[name].kind];
    expect(await judge(name, { rules, checks })).toMatchObject({ state: 'failure', says: '' });
  });
});

describe.for(Object.keys(FORGES))('on %s', (name) => {
  test.for([
    ['waits for a review', { rules: { approvals: 1, ruleset: true } }],
    [
      'needs changes',
      { rules: { approvals: 1 }, pull: { reviews: [{ by: 1, state: 'CHANGES_REQUESTED' }] } },
    ],
    ['is a draft', { pull: { state: 'draft', mergeState: 'BLOCKED' } }],
    ['is behind', { rules: { upToDate: true }, pull: { behind: true } }],
    ['is at another commit', { pull: { sha: 'other' } }],
  ])('a pull request that %s has green CI, and is not ready', async ([, more]) => {
    expect(await judge(name, more)).toMatchObject({ state: 'success', ready: false });
  });

  test('it is ready until a check fails, even one that is not required', async () => {
    expect(await judge(name)).toMatchObject({ state: 'success', ready: true });
    const checks = checksWith('failure')[FORGES[name].kind];
    expect(await judge(name, { checks })).toMatchObject({ state: 'failure', ready: false });
  });

  test('a refused list of pull requests is unknown', async () => {
    const alter = refuse(/graphql|pulls$|merge_requests$/);
    expect(await judge(name, { alter })).toMatchObject({ state: 'unknown', says: saying('403') });
  });
});

test.for([
  ['GitHub', 'a conflict', { pull: { conflicts: true } }],
  ['GitHub', 'a thread', { rules: { threads: true }, pull: { threads: [false] } }],
  ['GitHub', 'a code owner', { rules: { codeOwners: true, ruleset: true } }],
  ['GitHub', 'the merge queue', { pull: { state: 'queued', mergeState: 'BLOCKED' } }],
  ['GitHub', 'a verdict that is not in yet', { pull: { conflicts: null } }],
  [
    'GitHub with no token',
    'a requested review',
    { rules: { approvals: 1 }, pull: { requested: [1] } },
  ],
  ['GitLab', 'a Jira issue', { pull: { mergeStatus: 'jira_association_missing' } }],
  ['GitLab', 'a code owner', { pull: { mergeStatus: 'code_owners_approval' } }],
  ['GitLab', 'merge requests that are switched off', { project: { pullsDisabled: true } }],
  ['Gitea', 'an open dependency', { pull: { dependencies: [{ state: 'open' }] } }],
  ['Gitea', 'hidden dependencies', { alter: refuse(/dependencies/) }],
  ['Gitea', 'pull requests that are switched off', { alter: refuse(/pulls$/, 404) }],
])('on %s, CI stays green with %s', async ([name, , more]) => {
  expect(await judge(name, more)).toMatchObject({ state: 'success', ready: false });
});

test.for([
  ['GitHub with no token', { pull: { mergeState: 'NEW_STATE' } }, 'its state is NEW_STATE'],
  ['GitHub with no token', { rules: { approvals: 1 } }, 'hidden without a token'],
  ['GitHub', { rules: { other: 'workflows' }, pull: { conflicts: null } }, 'not yet decided'],
  ['GitHub', { rules: { checks: ['absent'] }, alter: refuse(/branches/) }, 'blocks the merge'],
  ['GitLab', { pull: { mergeStatus: 'ci_still_running' } }, 'ci_still_running'],
  ['GitLab', { pull: { mergeStatus: 'security_policy_violations' } }, 'security_policy'],
])('on %s, CI is pending with %j', async ([name, more, note]) => {
  expect(await judge(name, more)).toMatchObject({ state: 'pending', says: saying(note) });
});

const oneMore =
  (header) =>
  (path, [code, headers, body]) =>
    /\/(status|pipelines|bridges)$/.test(path)
      ? [code, { [header]: headers[header] + 1 }, body]
      : undefined;
const endlessPulls = (path) =>
  path.endsWith('/pulls') ? [200, {}, Array(50).fill({ head: { label: 'other' } })] : undefined;

test.for([
  ...[
    'reviewDecision',
    'latestOpinionatedReviews',
    'potentialMergeCommit',
    'stack',
    'mergeStateStatus',
  ].map((forbidden) => ['GitHub', `an error in ${forbidden}`, { pull: { forbidden } }]),
  ['GitHub', 'refused rules, during a review', { rules: { approvals: 1 }, alter: refuse(/rules/) }],
  [
    'GitHub',
    'refused rules, and a verdict on another commit',
    { pull: { sha: 'x' }, alter: refuse(/rules/) },
  ],
  [
    'GitHub',
    'a branch without its protection',
    { rules: { approvals: 1 }, alter: edit(/r\/branches/, () => ({})) },
  ],
  [
    'GitHub',
    'hidden check runs, and an unstable state',
    { pull: { mergeState: 'UNSTABLE' }, alter: refuse(/check-runs/) },
  ],
  [
    'GitHub',
    'check runs that are cut off',
    { alter: edit(/check-runs/, (body) => ({ ...body, total_count: 3 })) },
  ],
  ['GitHub', "another commit's check run", { checks: [{ ...run('a', 'success'), head_sha: 'x' }] }],
  [
    'GitHub',
    "another commit's statuses",
    { alter: edit(/status$/, (body) => ({ ...body, sha: 'x' })) },
  ],
  ['GitHub with no token', 'missing reviews', { alter: refuse(/reviews/, 404) }],
  ['GitLab', 'refused child pipelines', { alter: refuse(/bridges/) }],
  ['GitLab', 'missing child pipelines', { alter: refuse(/bridges/, 404) }],
  ['GitLab', 'refused pipelines', { alter: refuse(/pipelines$/) }],
  ['GitLab', 'a missing merge request', { alter: refuse(/merge_requests\/1$/, 404) }],
  ['GitLab', 'pipelines that are cut off', { alter: oneMore('x-total') }],
  [
    'GitLab',
    "another commit's pipeline",
    { checks: { pipelines: [{ status: 'success', sha: 'x' }] } },
  ],
  ['Gitea', 'a refused branch', { alter: refuse(/branches/) }],
  ['Gitea', 'an empty branch', { alter: edit(/branches/, () => ({})) }],
  ['Gitea', 'missing reviews', { alter: refuse(/reviews/, 404) }],
  ['Gitea', 'statuses that are cut off', { alter: oneMore('x-total-count') }],
  [
    'Gitea',
    "another commit's statuses",
    { alter: edit(/status$/, (body) => ({ ...body, sha: 'x' })) },
  ],
  ['Gitea', 'too many pull requests', { alter: endlessPulls }],
])('on %s, CI is unknown with %s', async ([name, , more]) => {
  expect(await judge(name, more)).toMatchObject({
    state: 'unknown',
    says: expect.stringMatching(/\w/),
    ready: false,
  });
});

describe.for(['GitHub', 'GitHub with no token'])('on %s', (name) => {
  test.for([
    ['workflow_dispatch', 'pending'],
    ['workflow_run', 'pending'],
    ['pull_request', 'success'],
  ])('a required job that %s started gives %s, during a review', async ([event, state]) => {
    const checks = {
      runs: [run('test', 'success', 1)],
      workflows: [workflow(1, 'success', { event })],
    };
    const rules = { checks: ['test'], approvals: 1, ruleset: true };
    expect((await judge(name, { checks, rules })).state).toBe(state);
  });

  test("a stacked pull request follows the rules of the stack's base", async () => {
    const rules = { checks: ['absent'], approvals: 2, ruleset: true };
    const pull = { stackedOn: 'lower', reviews: [approval()] };
    expect(await judge(name, { rules, pull })).toMatchObject({
      names: expect.arrayContaining(['absent']),
      state: 'pending',
      review: 'required',
    });
  });

  test('the previous test merge commit satisfies no rule', async () => {
    const others = { old: { statuses: [status('merge', 'success')] } };
    const pull = { conflicts: null, mergeCommit: 'old' };
    expect((await judge(name, { rules: { checks: ['merge'] }, others, pull })).state).toBe(
      'pending',
    );
  });

  test('an unstable pull request is ready only while its checks still run', async () => {
    expect((await judge(name, { checks: [run('a', 'queued')] })).ready).toBe(true);
    expect((await judge(name, { pull: { mergeState: 'UNSTABLE' } })).ready).toBe(false);
  });
});

test.for([
  [{}, { review: 'approved', ready: true }],
  [{ outsider: true }, { review: null, ready: false }],
])(
  "with no token, GitHub's verdict tells whether a contributor %j may approve",
  async ([more, expected]) => {
    const reviews = [approval({ association: 'CONTRIBUTOR', ...more })];
    const rules = { approvals: 1, ruleset: true };
    expect(await judge('GitHub with no token', { rules, pull: { reviews } })).toMatchObject(
      expected,
    );
  },
);

describe('on GitLab', () => {
  const version = (head_commit_sha, day) => ({ head_commit_sha, created_at: `2020-01-0${day}` });

  test.for([
    ['failed', [version('c', 3), version('c', 1)], 'failure'],
    ['failed', [version('c', 3), version('earlier', 1)], 'none'],
    ['success', [version('c', 1)], 'success'],
    ['failed', undefined, 'failure'],
    ['success', undefined, 'none'],
  ])(
    'a squashed train pipeline that is %s, after the pushes %j, gives %s',
    async ([result, versions, state]) => {
      const ref = 'refs/merge-requests/1/train';
      const pipeline = { id: 9, sha: 'train', ref, status: result, created_at: '2020-01-02' };
      const others = { train: { parents: ['base', 'squashed'] } };
      expect(
        (await judge('GitLab', { checks: {}, others, pull: { pipeline, versions } })).state,
      ).toBe(state);
    },
  );

  test('child pipelines are found without /bridges', async () => {
    const bridges = [{ name: 'start', pipeline_id: 1, child: { id: 2, status: 'failed' } }];
    const checks = { ...checksWith('success').gitlab, bridges };
    expect((await judge('GitLab', { checks, project: { lacksBridges: true } })).state).toBe(
      'failure',
    );
  });

  test('a pipeline of only optional manual jobs is no result', async () => {
    const checks = {
      pipelines: [{ id: 1, status: 'skipped' }],
      statuses: [{ name: 'deploy', status: 'manual', allow_failure: true, pipeline_id: 1 }],
    };
    expect((await judge('GitLab', { checks, pull: { pipeline: null } })).state).toBe('none');
  });
});

test('a GitLab success that was cached without its merge request still shows offline', async () => {
  const world = virtualForge({ ...FORGES.GitLab, override: () => ({ status: 502 }) });
  const report = { checks: [{ name: 'a', state: 'success', url: '' }], pushed: true, url: '' };
  const value = { report, sources: [], contexts: {}, since: Date.now() };
  world.stored.set(`ci ${world.host.api} o/r c`, { at: Date.now(), value });
  const seen = world.followReport(world.revision('c'));
  await vi.advanceTimersByTimeAsync(1000);
  expect(seen.at(-1)).toMatchObject({ result: report, stale: true });
});
