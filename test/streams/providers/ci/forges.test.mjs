import { Forge, run } from '../../../../e2e/support/forge.mjs';
import { describe, expect, harness, test } from '../../../support/harness.mjs';

/** The ci sample for a commit about which the forge knows `data`. */
async function check(box, forge, data, { kind = 'github', path = 'o/r', config = '' } = {}) {
  const place = box.repo('repo', { remote: `https://forge.example/${path}.git` });
  forge.set(path, data ? box.git(place, 'rev-parse', 'HEAD') : 'other', data ?? []);
  const { values, error } = await harness(box, { config: config + forge.section(kind) })
    .follow('ci', { place })
    .settled();
  return { ...values, status: values.status?.plain(), error };
}
const many = (count, make) => Array.from({ length: count }, (_, i) => make(`job${i}`));

describe('GitHub', () => {
  const inSuite = (id, name, state, app = 1) =>
    run(name, state, { check_suite: { id }, app: { id: app } });
  const workflow = (check_suite_id, workflow_id, event = 'push') => ({
    check_suite_id,
    workflow_id,
    event,
  });

  test.for([
    [
      'a combined state of pending with no statuses means nothing',
      [run('a', 'success'), run('b', 'skipped')],
      { state: 'success', passed: 2, total: 2 },
    ],
    ['no checks', [], { state: 'none', total: 0, status: undefined }],
    ['a commit that it has not seen', undefined, { state: 'unpushed' }],
    ['a conclusion that is new', [run('a', 'startup_failure')], { state: 'failure' }],
    [
      'contexts ignore case',
      {
        statuses: [
          { context: 'CI', state: 'failure' },
          { context: 'ci', state: 'success' },
        ],
      },
      { state: 'success', status: 'ci' },
    ],
    [
      'a newer run supersedes',
      {
        runs: [inSuite(1, 'a', 'failure'), inSuite(2, 'a', 'success')],
        workflows: [workflow(1, 7), workflow(2, 7)],
      },
      { state: 'success', total: 1 },
    ],
    [
      'two workflows each have a build',
      {
        runs: [inSuite(1, 'build', 'failure'), inSuite(2, 'build', 'success')],
        workflows: [workflow(1, 7), workflow(2, 8)],
      },
      { state: 'failure', total: 2 },
    ],
    [
      'two events each count',
      {
        runs: [inSuite(1, 'a', 'failure'), inSuite(2, 'a', 'success')],
        workflows: [workflow(1, 7), workflow(2, 7, 'pull_request')],
      },
      { state: 'failure' },
    ],
    [
      'two apps each count',
      [inSuite(1, 'a', 'failure', 1), inSuite(2, 'a', 'success', 2)],
      { state: 'failure' },
    ],
    [
      'all pages are read, and the rest folded',
      [...many(230, (name) => run(name, 'success')), run('wait', 'queued'), run('z', 'cancelled')],
      { total: 232, status: 'z|wait|+230' },
    ],
    ['many that all pass', many(9, (name) => run(name, 'success')), { status: '9 passed' }],
  ])('%s', async ([, data, expected], { box, forge }) =>
    expect(await check(box, forge, data)).toMatchObject(expected),
  );

  test.for([
    [
      '403 from check-runs alone',
      ({ pathname }) => (pathname.endsWith('runs') ? [403] : undefined),
      /403: a private repository needs a token; run `gh auth login/,
    ],
    ['missing single sign-on', () => [403, { 'x-github-sso': 'required' }], /single sign-on/],
    ['a private repository', () => [404], /404/],
    ['a server error', () => [502], /502/],
    ['a login page', () => [200, {}, '<html>'], /not JSON/],
    ['another API', () => [200, {}, {}], /check kind and api/],
    ['redirects without end', ({ href }) => [302, { location: href }], /redirected more than/],
    [
      'pages without end',
      ({ href }) => [200, { link: `<${href}>; rel="next"` }, { check_runs: [] }],
      /limit of 50 pages/,
    ],
  ])('%s never reads as success', async ([, intercept, reason], { box, forge }) => {
    forge.intercept = intercept;
    const data = { statuses: [{ context: 'a', state: 'success' }] };
    expect(await check(box, forge, data)).toMatchObject({
      state: 'unknown',
      error: expect.stringMatching(reason),
    });
  });

  test('a renamed repository is followed, with the headers that the API wants', async ({
    box,
    forge,
  }) => {
    forge.intercept = (url) =>
      url.searchParams.has('moved') ? undefined : [301, { location: `${url.href}&moved` }];
    expect((await check(box, forge, [run('a', 'success')])).state).toBe('success');
    expect(forge.requests[1].headers).toMatchObject({
      'user-agent': 'tmux-statusd',
      'x-github-api-version': '2022-11-28',
    });
  });

  test.for(['location', 'link'])(
    'a %s header does not lead to another host',
    async (header, { box, forge, onTestFinished }) => {
      const other = await new Forge().listen();
      onTestFinished(() => other.close());
      box.env.GH_ENTERPRISE_TOKEN = 'secret';
      forge.intercept = () =>
        header === 'link'
          ? [200, { link: `<${other.url}/x>; rel="next"` }, { check_runs: [] }]
          : [302, { location: other.url }];
      expect(await check(box, forge, [])).toMatchObject({
        state: 'unknown',
        error: expect.stringContaining('not followed'),
      });
      expect([forge.requests[0].headers.authorization, other.requests]).toEqual([
        'Bearer secret',
        [],
      ]);
    },
  );

  test.for([
    ['origin', 'upstream'],
    ['upstream', 'origin'],
  ])('with checks on %s only, those show', async ([has, lacks], { box, forge }) => {
    const place = box.repo('repo');
    const commit = box.git(place, 'rev-parse', 'HEAD');
    for (const name of [has, lacks]) {
      box.git(place, 'remote', 'add', name, `git@forge.example:${name}/r`);
    }
    forge.set(`${has}/r`, commit, [run(has, 'failure')]);
    forge.set(`${lacks}/r`, commit, []);
    expect(
      (await harness(box, { config: forge.section() }).values('ci', { place })).status.plain(),
    ).toBe(has);
  });
});

describe('GitLab', () => {
  const job = (name, status, more) => ({ name, status, ...more });

  test.for([
    [
      'allowed failures and optional manual jobs pass',
      {
        statuses: [
          job('a', 'failed', { allow_failure: true }),
          job('b', 'manual', { allow_failure: true }),
        ],
      },
      { state: 'success' },
    ],
    [
      'a manual job that blocks',
      { statuses: [job('a', 'success'), job('b', 'manual')] },
      { state: 'pending', status: 'b|a' },
    ],
    [
      'an older pipeline is dropped',
      {
        pipelines: [
          { id: 2, status: 'success', ref: 'main' },
          { id: 1, status: 'failed', ref: 'main' },
        ],
        statuses: [
          job('old', 'failed', { pipeline_id: 1 }),
          job('new', 'success', { pipeline_id: 2 }),
        ],
      },
      { state: 'success', status: 'new' },
    ],
    [
      'a pipeline that failed with no job',
      { pipelines: [{ status: 'failed' }] },
      { state: 'failure', status: 'pipeline' },
    ],
    [
      'all pages',
      { statuses: [...many(120, (name) => job(name, 'success')), job('z', 'canceled')] },
      { state: 'failure', total: 121 },
    ],
    ['an unknown commit', undefined, { state: 'unpushed' }],
  ])('%s', async ([, data, expected], { box, forge }) => {
    expect(await check(box, forge, data, { kind: 'gitlab', path: 'group/sub/r' })).toMatchObject(
      expected,
    );
  });
});

describe('Gitea', () => {
  const entry = (context, status) => ({ context, status, target_url: '/o/r/actions/runs/1' });

  test.for([
    [
      'all pages, with no Link header',
      { statuses: [...many(100, (name) => entry(name, 'success')), entry('z', 'error')] },
      { state: 'failure', total: 101, url: expect.stringMatching(/^http:.*\/o\/r\/actions/) },
    ],
    [
      'skipped passes',
      { statuses: [entry('a', 'skipped'), entry('b', 'pending')] },
      { state: 'pending', passed: 1 },
    ],
    ['an unknown commit', undefined, { state: 'unpushed' }],
  ])('%s', async ([, data, expected], { box, forge }) =>
    expect(await check(box, forge, data, { kind: 'gitea' })).toMatchObject(expected),
  );

  test.for(['', '{"statuses":null}'])(
    "an older version's %j is no checks",
    async (body, { box, forge }) => {
      forge.intercept = () => [200, {}, body];
      expect((await check(box, forge, [], { kind: 'gitea' })).state).toBe('none');
    },
  );
});
