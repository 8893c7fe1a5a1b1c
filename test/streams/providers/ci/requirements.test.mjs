import { run, status } from '../../../../e2e/support/forge.mjs';
import { describe, expect, harness, soon, test } from '../../../support/harness.mjs';

const LINT = {
  github: [run('lint', 'success')],
  gitea: { statuses: [{ context: 'lint', status: 'success' }] },
};

/** A clone on the branch `topic`, whose pull request is open. */
function clone(box, forge, { kind = 'github', token = 'secret', from = 'o/r', ttl = '30s' } = {}) {
  box.env.TOKEN = token;
  const path = box.repo('repo', { branch: 'topic', remote: `https://forge.example/${from}` });
  const sha = box.git(path, 'rev-parse', 'HEAD');
  const pull = forge.pull('o/r', 1, { sha, from });
  forge.set('o/r', sha, LINT[kind] ?? {});
  const config = `[ci]\nttl = "${ttl}"\n${forge.section(kind, 'token_env = "TOKEN"')}`;
  let runs = 0;
  function start() {
    box.env.XDG_CACHE_HOME = box.path(`cache${runs++}`);
    const { runtime, follow } = harness(box, { config });
    return { runtime, follow: (name) => follow(name, { place: path }) };
  }
  async function ci() {
    const { values, error, notes } = await start().follow('ci').settled();
    return { ...values, status: values.status?.plain(), error, notes };
  }
  return { path, sha, pull, start, ci };
}

describe.for([
  ['branch protection', {}, {}],
  ['a ruleset', {}, { ruleset: true }],
  ['branch protection, with no token', { token: '' }, {}],
  ['Gitea', { kind: 'gitea' }, {}],
])('a check that %s requires', ([, options, kind]) => {
  const rules = { checks: ['lint', 'test'], ...kind };

  test('is expected while the pull request is open, even with a detached HEAD', async ({
    box,
    forge,
  }) => {
    const { path, pull, ci } = clone(box, forge, options);
    forge.project('o/r', { rules });
    expect(await ci()).toMatchObject({
      state: 'pending',
      status: 'test (expected)|lint',
      total: 2,
    });
    box.git(path, 'switch', '--detach');
    expect((await ci()).state).toBe('pending');
    pull.state = 'closed';
    expect((await ci()).state).toBe('success');
  });

  test("is not satisfied by a fork's own check", async ({ box, forge }) => {
    const { sha, ci } = clone(box, forge, { ...options, from: 'me/r' });
    forge.project('me/r', { parent: 'o/r' });
    forge.project('o/r', { rules: { ...rules, checks: ['lint'] } });
    forge.set('me/r', sha, forge.project('o/r').commits[sha]);
    expect((await ci()).state).toBe('success');
    forge.set('o/r', sha, {});
    expect((await ci()).status).toBe('lint (expected)|lint');
  });
});

test('success is never shown on the way to an expected check, which is then polled for', async ({
  box,
  forge,
}) => {
  const { sha, start } = clone(box, forge, { ttl: '100ms' });
  forge.project('o/r', { rules: { checks: ['test'] } });
  const samples = start().follow('ci');
  await samples.settled();
  expect(samples.map(({ values }) => values.state)).not.toContain('success');
  forge.set('o/r', sha, [run('test', 'success')]);
  await soon(() => samples.at(-1).values.state).toBe('success');
});

test.for(['secret', ''])(
  "the status of GitHub's test merge commit counts, with the token %j",
  async (token, { box, forge }) => {
    const { pull, ci } = clone(box, forge, { token });
    forge.project('o/r', { rules: { checks: ['merge'] } });
    pull.mergeCommit = 'merged';
    forge.set('o/r', 'merged', { statuses: [status('merge', 'failure')] });
    expect(await ci()).toMatchObject({ state: 'failure', status: 'merge|lint' });
    forge.set('o/r', 'merged', { statuses: [status('merge', 'success')] });
    expect((await ci()).state).toBe('success');
    pull.sha = 'an earlier push';
    expect((await ci()).status).toBe('merge (expected)|lint');
  },
);

test.for([
  [
    /branches/,
    [403],
    { state: 'success', notes: [expect.stringContaining('not allowed to read the rules of main')] },
  ],
  [
    /rules/,
    [403, {}, { message: 'Upgrade to GitHub Pro' }],
    { state: 'success', notes: undefined },
  ],
  [
    /graphql/,
    [200, {}, { errors: [{ type: 'FORBIDDEN', message: 'No' }] }],
    { state: 'unknown', error: expect.stringContaining('cannot read the required checks') },
  ],
  [/branches/, [500], { state: 'unknown', error: expect.stringContaining('500') }],
  [/graphql/, [502], { state: 'unknown' }],
])('when %s answers %j', async ([pattern, answer, expected], { box, forge }) => {
  const { ci } = clone(box, forge);
  forge.intercept = ({ pathname }) => (pattern.test(pathname) ? answer : undefined);
  expect(await ci()).toMatchObject(expected);
});

test('GitLab expects a pipeline and external status checks, where the project requires them', async ({
  box,
  forge,
}) => {
  const { sha, pull, ci } = clone(box, forge, { kind: 'gitlab' });
  expect((await ci()).state).toBe('none');
  forge.project('o/r', { rules: { checks: [] } });
  expect((await ci()).status).toBe('pipeline (expected)');
  pull.pipeline = { id: 1, sha, status: 'success' };
  expect((await ci()).state).toBe('success');
  pull.statusChecks = [{ name: 'audit', status: 'pending' }];
  expect(await ci()).toMatchObject({ state: 'pending', status: 'audit|pipeline' });
});

test('a refresh reads the rules again, and blanks no value meanwhile', async ({ box, forge }) => {
  const { runtime, follow } = clone(box, forge).start();
  const [ci, pr] = [follow('ci'), follow('pr')];
  await Promise.all([ci.settled(), pr.settled()]);
  forge.project('o/r', { rules: { checks: ['test'] } });
  ci.length = pr.length = 0;
  runtime.refresh(['ci', 'pr']);
  expect((await ci.settled()).values.state).toBe('pending');
  expect((await pr.settled()).values.blocked_by).toBe('checks');
  expect(ci.filter(({ values }) => !values.state || !values.status)).toEqual([]);
  expect(pr.filter(({ values }) => !values.number)).toEqual([]);
});

test('a new pull request makes a commit that had passed be fetched again', async ({
  box,
  forge,
}) => {
  const { sha, start } = clone(box, forge, { ttl: '1h' });
  const pull = forge.project('o/r').pulls.pop();
  const { runtime, follow } = start();
  const ci = follow('ci');
  follow('pr');
  expect((await ci.settled()).values.state).toBe('success');
  forge.project('o/r').pulls.push(pull);
  forge.set('o/r', sha, [run('lint', 'success'), run('on pull request', 'queued')]);
  runtime.refresh(['pr']);
  await soon(() => ci.at(-1).values.state).toBe('pending');
});
