// Each test builds a situation on a real Gitea, and compares statusd's answer with the server's.
import { afterAll, beforeAll } from 'vitest';
import { createProject } from './support/gitea/project.mjs';
import { Gitea } from './support/gitea/server.mjs';
import { which } from './support/sandbox.mjs';
import { beforeEach, describe, expect, needs, shows, soon, test, until } from './support/test.mjs';

let gitea;
beforeAll(async () => {
  gitea = which('gitea') && new Gitea();
  await gitea?.start();
}, 90_000);
afterAll(() => gitea?.stop());
beforeEach(({ skip }) => needs(skip, 'gitea'));

const REFUSALS = {
  checks: /required status checks/,
  review: /approvals|requested changes|official review requests/,
  behind: /behind the base/,
  draft: /Work in progress/,
  conflicts: /try again later/,
};

async function expectBlocked(project, blocked_by, more) {
  expect(await project.pr()).toMatchObject({ mergeable: false, blocked_by, ...more });
  await soon(project.merge).toMatch(REFUSALS[blocked_by]);
}

async function expectReady(project, more) {
  expect(await project.pr()).toMatchObject({ mergeable: true, blocked_by: null, ...more });
  await soon(project.merge).toBe('merged');
}

const runsCreated = (project, count) => soon(project.runs).toHaveLength(count);

describe('statuses', () => {
  test('each state gives what the server combines it into', async ({ box }) => {
    const project = await createProject(gitea, box);
    expect((await project.ci()).state).toBe('none');
    await project.status('other', 'success');
    const seen = [];
    for (const state of ['pending', 'failure', 'warning', 'error', 'skipped', 'success']) {
      await project.status('check', state);
      seen.push((await project.ci()).state);
      expect(seen.at(-1)).toBe(await project.combined());
    }
    expect(seen).toEqual(['pending', 'failure', 'success', 'failure', 'success', 'success']);
    box.commit(project.cwd);
    expect((await project.ci()).state).toBe('unpushed');
  });

  test('a failure on any page is found, and a private repository needs a token', async ({
    box,
  }) => {
    const project = await createProject(gitea, box);
    for (let i = 1; i <= 60; i++) {
      await project.status(`job ${i}`, i === 55 ? 'failure' : 'success');
    }
    project.signIn(undefined);
    expect(await project.ci()).toMatchObject({ state: 'failure', failed: 1, total: 60 });
    await project.owner(`PATCH ${project.api}`, { private: true });
    await expect(project.ci()).rejects.toThrow('a private repository needs a token');
  });
});

// Only an administrator of the repository may list its runs.
describe.for(['owner', 'dev'])('Actions, as %s', (user) => {
  test('two workflows with the same names both count', async ({ box }) => {
    const project = await createProject(gitea, box, {
      user,
      workflows: { 'a.yml': 'push', 'b.yml': 'push' },
    });
    await runsCreated(project, 2);
    const runner = await project.runner();
    const [endFirst, endSecond] = [await runner.start(), await runner.start()];
    await endSecond('success');
    expect((await project.ci()).state).toBe('pending');
    await endFirst('failure');
    // The two overwrite each other's status, in the background and in no fixed order.
    const report = await until(async () => {
      await project.status('ci / test (push)', 'success');
      const answer = await project.ci();
      return (await project.combined()) === 'success' && answer;
    });
    const failed = (await project.runs()).find(({ conclusion }) => conclusion === 'failure');
    expect(report).toMatchObject({
      state: 'failure',
      url: expect.stringContaining(failed.html_url),
    });
  });

  test('a run started by hand counts, until a newer one replaces it', async ({ box }) => {
    const project = await createProject(gitea, box, {
      user,
      workflows: { 'a.yml': '[push, workflow_dispatch]' },
    });
    const runner = await project.runner();
    const dispatch = () =>
      project.dev(`POST ${project.api}/actions/workflows/a.yml/dispatches`, { ref: 'topic' });
    await runner.finish('success');
    await soon(project.combined).toBe('success');
    expect(await project.ci()).toMatchObject({ state: 'success', total: 1 });

    await dispatch();
    const { state, notes } = await project.ci();
    if (user === 'owner') expect([state, notes]).toEqual(['pending', undefined]);
    else expect(notes).toEqual([expect.stringContaining('no status while it is queued')]);
    await runner.finish('failure');
    expect([await project.combined(), (await project.ci()).state]).toEqual(['success', 'failure']);
    await dispatch();
    await runner.finish('success');
    expect((await project.ci()).state).toBe('success');
  });
});

describe('required checks', () => {
  test('one that has not reported is expected, and the line follows it to ready', async ({
    box,
  }) => {
    const project = await createProject(gitea, box, { user: 'dev' });
    await project.protect({
      enable_status_check: true,
      status_check_contexts: ['lint', 'test'],
      required_approvals: 1,
    });
    await project.status('lint', 'success');
    expect((await project.ci()).state).toBe('success');
    await project.open();
    expect(await project.statusd('ci', '-v')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('test (expected)'),
    });
    await expectBlocked(project, 'checks');

    box.server('#{@ci_status} #{@pr} #{@pr_blocked_by}', { cwd: project.cwd });
    const client = await box.attach();
    await shows(client, 'test (expected)|lint #1 ○ checks');
    await project.status('test', 'success');
    await shows(client, 'lint|test #1 ○ review');
    await project.review('ann', 'APPROVED');
    await shows(client, 'lint|test #1 ✓ ready ');
    expect(client.styleOf('ready').bg).toBe(28);
    expect(await project.merge()).toBe('merged');
    await shows(client, 'lint|test #1 merged ');
  });

  test('a pattern needs a match, all matches must pass, and other checks may fail', async ({
    box,
  }) => {
    const project = await createProject(gitea, box);
    await project.protect({
      enable_status_check: true,
      status_check_contexts: ['ci / {unit,e2e} [0-9]*'],
    });
    await project.open();
    await project.status('ci / lint 1', 'success');
    expect((await project.ci()).state).toBe('pending');
    await expectBlocked(project, 'checks');
    await project.status('ci / unit 1 (a/b)', 'success');
    await project.status('ci / e2e 2', 'failure');
    await expectBlocked(project, 'checks');
    await project.status('ci / e2e 2', 'warning');
    await project.status('ci / lint 1', 'failure');
    await expectReady(project);
  });

  test("a fork's own status does not satisfy the base", async ({ box }) => {
    const project = await createProject(gitea, box, { user: 'dev' });
    const fork = await project.dev(`POST ${project.api}/forks`, {});
    project.git('remote', 'set-url', 'origin', fork.clone_url);
    await project.protect({ enable_status_check: true, status_check_contexts: ['test'] });
    await project.open({ head: 'dev:topic' });
    await project.dev(`POST /repos/${fork.full_name}/statuses/${project.head()}`, {
      context: 'test',
      state: 'success',
    });
    expect((await project.ci()).state).toBe('pending');
    await expectBlocked(project, 'checks');
    await project.status('test', 'success');
    expect((await project.ci()).state).toBe('success');
    await expectReady(project);
  });
});

describe('approvals', () => {
  test('two are needed, and only those of writers count', async ({ box }) => {
    const project = await createProject(gitea, box, { user: 'dev' });
    await gitea.addUser('stranger');
    await project.protect({ required_approvals: 2 });
    await project.open();
    await expectBlocked(project, 'review', { review: 'required' });
    await project.review('ann', 'APPROVED');
    await project.review('stranger', 'APPROVED');
    await expectBlocked(project, 'review', { review: 'required' });
    await project.review('bob', 'APPROVED');
    await project.review('bob', 'COMMENT');
    await expectReady(project, { review: 'approved' });
  });

  test.for([[{}], [{ dismiss_stale_approvals: true }], [{ ignore_stale_approvals: true }]])(
    'after a push, with the rule %j',
    async ([rule], { box }) => {
      const project = await createProject(gitea, box);
      await project.protect({ required_approvals: 1, ...rule });
      await project.open();
      await project.review('ann', 'APPROVED');
      project.push('topic', { 'topic.txt': 'changed\n' });
      await until(async () => {
        const [{ stale, dismissed }] = await project.owner(`GET ${project.api}/pulls/1/reviews`);
        return rule.dismiss_stale_approvals ? dismissed : stale;
      });
      // Only an administrator can read whether stale approvals are ignored.
      project.signIn('dev');
      const { stdout, stderr } = await project.statusd('pr');
      expect(stdout).not.toMatch(/approved|ready/);
      expect(stderr.includes('only administrators')).toBe(!rule.dismiss_stale_approvals);
      project.signIn('owner');
      if (Object.keys(rule).length === 0) await expectReady(project, { review: 'approved' });
      else await expectBlocked(project, 'review', { review: 'required' });
    },
  );

  test('a request for changes and a request for a review block only by rule', async ({ box }) => {
    const project = await createProject(gitea, box);
    await project.open();
    await project.dev(`POST ${project.api}/pulls/1/requested_reviewers`, {
      team_reviewers: ['writers'],
    });
    expect(await project.pr()).toMatchObject({ review: 'required', mergeable: true });
    await project.review('ann', 'REQUEST_CHANGES');
    expect(await project.pr()).toMatchObject({ review: 'changes_requested', mergeable: true });
    await project.protect({
      block_on_rejected_reviews: true,
      block_on_official_review_requests: true,
    });
    await expectBlocked(project, 'review', { review: 'changes_requested' });
    await project.review('ann', 'APPROVED');
    await project.dev(`POST ${project.api}/pulls/1/requested_reviewers`, {
      reviewers: ['bob'],
    });
    await expectBlocked(project, 'review', { review: 'required' });
    await project.review('bob', 'APPROVED');
    await expectReady(project, { review: 'approved' });
  });
});

describe('pull requests', () => {
  test('when the base moves: no conflict, then behind by rule, then a conflict', async ({
    box,
  }) => {
    const project = await createProject(gitea, box);
    const unchecked = () =>
      soon(async () => (await project.owner(`GET ${project.api}/pulls`))[0].mergeable).toBe(false);
    await project.open();
    project.push('main', { 'other.txt': 'other\n' });
    await unchecked();
    expect(await project.pr()).toMatchObject({ conflicts: false, mergeable: true });
    await project.protect({ block_on_outdated_branch: true });
    await expectBlocked(project, 'behind');
    project.push('main', { 'topic.txt': 'main\n' });
    await unchecked();
    await expectBlocked(project, 'conflicts', { conflicts: true });
  });

  test('a draft and an open dependency block a merge', async ({ box }) => {
    const project = await createProject(gitea, box);
    const { api, dev } = project;
    const { base } = await project.open({ title: 'WIP: topic' });
    await expectBlocked(project, 'draft', { state: 'draft', conflicts: null });
    await dev(`PATCH ${api}/pulls/1`, { title: 'Topic' });
    const { number } = await dev(`POST ${api}/issues`, { title: 'First' });
    await dev(`POST ${api}/issues/1/dependencies`, {
      owner: 'acme',
      repo: base.repo.name,
      index: number,
    });
    expect(await project.pr()).toMatchObject({ mergeable: false, blocked_by: null });
    expect(await project.merge()).not.toBe('merged');
    await dev(`PATCH ${api}/issues/${number}`, { state: 'closed' });
    await expectReady(project);
  });

  test('it is still found after the repository is renamed', async ({ box }) => {
    const project = await createProject(gitea, box);
    await project.open();
    await project.status('test', 'success');
    expect(await box.get('pr.number', project.cwd)).toBe('1');
    await project.owner(`PATCH ${project.api}`, { name: 'renamed' });
    await project.statusd('refresh');
    expect(await box.get('pr.url', project.cwd)).toBe(`${gitea.url}/acme/renamed/pulls/1`);
    expect(await box.get('ci.state', project.cwd)).toBe('success');
  });

  test('an AGit push is found by its commit', async ({ box }) => {
    const project = await createProject(gitea, box);
    await project.protect({ enable_status_check: true, status_check_contexts: ['test'] });
    project.git('switch', '-c', 'local');
    box.commit(project.cwd, { 'agit.txt': 'agit\n' });
    project.git('push', 'origin', 'HEAD:refs/for/main/idea');
    await expectBlocked(project, 'checks', { number: 1 });
    expect((await project.ci()).checks).toMatchObject([{ name: 'test', expected: true }]);
    project.git('switch', 'topic');
    expect(await project.pr()).toBeNull();
  });
});

test("the review count is that of tea's default login, and equals the page that it links to", async ({
  box,
  skip,
}) => {
  needs(skip, 'tea');
  await gitea.addUser('reviewer');
  const project = await createProject(gitea, box);
  const { api, owner, dev } = project;
  await owner(`PUT ${api}/collaborators/reviewer`, { permission: 'write' });
  await project.open();
  await dev(`POST ${api}/pulls/1/requested_reviewers`, { reviewers: ['reviewer'] });
  box.config('');
  const tea = (words) => box.run(which('tea'), words.split(' '));
  for (const name of ['owner', 'reviewer']) {
    await tea(`login add --name ${name} --url ${gitea.url} --token ${gitea.tokens[name]}`);
  }
  await tea('login default reviewer');
  expect((await tea('whoami')).stdout).toContain('reviewer');

  async function counts() {
    await box.statusd(['refresh', 'reviews']);
    const page = await gitea.page('reviewer', await box.get('reviews.url'));
    return [Number(await box.get('reviews.count')), page.split('issue-title').length - 1];
  }
  await soon(counts).toEqual([1, 1]);
  // An SSH remote has no port, while tea records one.
  project.git('remote', 'set-url', 'origin', `git@127.0.0.1:${api.slice('/repos/'.length)}.git`);
  expect((await project.pr()).number).toBe(1);
  await owner(`PATCH ${api}`, { archived: true });
  await soon(counts).toEqual([0, 0]);
});
