import { Forge, run, status, workflow } from '../../../../e2e/support/forge.mjs';
import { describe, expect, harness, test } from '../../../support/harness.mjs';

/** The ci sample for a commit about which the forge knows `data`. */
async function check(box, forge, data, { kind = 'github', path = 'o/r', token = 'secret' } = {}) {
  box.env.TOKEN = token;
  const place = box.repo('repo', { remote: `https://forge.example/${path}.git` });
  forge.set(path, data ? box.git(place, 'rev-parse', 'HEAD') : 'other', data ?? []);
  const { values, error, notes } = await harness(box, {
    config: forge.section(kind, 'token_env = "TOKEN"'),
  })
    .follow('ci', { place })
    .settled();
  return { ...values, status: values.status?.plain(), error, notes };
}
const many = (count, make) => Array.from({ length: count }, (_, i) => make(`job${i}`));

describe('GitHub', () => {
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
        runs: [run('a', 'failure', 1), run('a', 'success', 2)],
        workflows: [workflow(2, 'success', { workflow_id: 1 }), workflow(1, 'failure')],
      },
      { state: 'success', total: 1 },
    ],
    ...[{}, { workflow_id: 1, event: 'pull_request' }, { workflow_id: 1, head_branch: 'v1' }].map(
      (more) => [
        `a newer run does not supersede, case ${JSON.stringify(more)}`,
        {
          runs: [run('a', 'failure', 1), run('a', 'success', 2)],
          workflows: [workflow(2, 'success', more), workflow(1, 'failure')],
        },
        { state: 'failure', total: 2 },
      ],
    ),
    [
      'matrix legs that share a name',
      {
        runs: ['success', 'failure', 'success'].map((state) => run('test', state, 1)),
        workflows: [workflow(1, 'failure')],
      },
      { state: 'failure', total: 3 },
    ],
    ['two apps each count', [run('a', 'failure', 1), run('a', 'success', 2)], { state: 'failure' }],
    ...[
      ['queued', {}, 'pending'],
      ['waiting', {}, 'pending'],
      ['action_required', {}, 'failure'],
      ['startup_failure', {}, 'failure'],
      ['failure', { event: 'dynamic', path: 'dynamic/github-code-scanning/codeql' }, 'failure'],
      ['failure', { event: 'dynamic', path: 'dynamic/dependabot/dependabot-updates' }, 'success'],
      ['failure', { event: 'schedule' }, 'success'],
    ].map(([own, more, state]) => [
      `beside a run that passed, one with no job that is ${own} ${JSON.stringify(more)}`,
      {
        runs: [run('a', 'success', 1)],
        workflows: [workflow(2, own, more), workflow(1, 'success')],
      },
      { state },
    ]),
    [
      'a run between two stages',
      { runs: [run('a', 'success', 1)], workflows: [workflow(1, 'in_progress')] },
      { state: 'pending' },
    ],
    [
      "a scheduled run's jobs",
      {
        runs: [run('a', 'success', 1), run('nightly', 'failure', 2)],
        workflows: [workflow(2, 'failure', { event: 'schedule' }), workflow(1, 'success')],
      },
      { state: 'success', status: 'a' },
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
      '403 from both lists of runs',
      ({ pathname }) => (pathname.endsWith('runs') ? [403] : undefined),
      /403: the token is not allowed to read this; check its permissions \(it says: refused\)/,
    ],
    [
      '403 from the workflow runs alone',
      ({ pathname }) => (pathname.endsWith('/runs') ? [403] : undefined),
      /403/,
    ],
    ['missing single sign-on', () => [403, { 'x-github-sso': 'required' }], /single sign-on/],
    ['a private repository', () => [404], /404/],
    ['a server error', () => [502], /502/],
    [
      'an error that repeats the token',
      () => [401, {}, { message: 'Bad\x1b secret' }],
      /it says: Bad ?…\)/,
    ],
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
      url.searchParams.has('moved')
        ? undefined
        : [301, { location: `${url.href}${url.search ? '&' : '?'}moved` }];
    expect((await check(box, forge, [run('a', 'success')])).state).toBe('success');
    expect(forge.requests[1].headers).toMatchObject({
      'user-agent': 'tmux-statusd',
      'x-github-api-version': '2022-11-28',
    });
  });

  test('a redirect does not lead to another host', async ({ box, forge, onTestFinished }) => {
    const other = await new Forge().listen();
    onTestFinished(() => other.close());
    forge.intercept = () => [302, { location: other.url }];
    expect(await check(box, forge, [])).toMatchObject({
      state: 'unknown',
      error: expect.stringContaining('not followed'),
    });
    expect([forge.requests[0].headers.authorization, other.requests]).toEqual([
      'Bearer secret',
      [],
    ]);
  });

  test('a Link with another address gives the next page, at the API', async ({
    box,
    forge,
    onTestFinished,
  }) => {
    const other = await new Forge().listen();
    onTestFinished(() => other.close());
    forge.intercept = async (url) => {
      const [code, { link } = {}, body] = await forge.answer(url);
      return [code, link ? { link: link.replace(forge.url, other.url) } : {}, body];
    };
    const runs = [...many(100, (name) => run(name, 'success')), run('last', 'failure')];
    expect(await check(box, forge, runs)).toMatchObject({ state: 'failure', total: 101 });
    expect(other.requests).toEqual([]);
  });

  test('a token that may not read check runs gets the jobs, and a note', async ({ box, forge }) => {
    forge.intercept = ({ pathname }) => (pathname.endsWith('check-runs') ? [403] : undefined);
    const data = {
      runs: [run('job', 'success', 1)],
      workflows: [workflow(1, 'success')],
      statuses: [status('lint', 'success')],
    };
    expect(await check(box, forge, data)).toMatchObject({
      state: 'success',
      status: 'job|lint',
      notes: [expect.stringContaining("other apps' checks are missing")],
    });
  });

  test.for(['a remote', 'no remote'])(
    'the checks of a fork and of its parent, which has %s, both count',
    async (has, { box, forge }) => {
      const place = box.repo('repo', { remote: 'https://forge.example/me/r' });
      if (has === 'a remote') {
        box.git(place, 'remote', 'add', 'upstream', 'https://forge.example/o/r');
      }
      const commit = box.git(place, 'rev-parse', 'HEAD');
      forge.project('me/r', { parent: 'o/r' });
      forge.set('me/r', commit, [run('push', 'success')]);
      forge.set('o/r', commit, [run('pull', 'failure')]);
      const values = () => harness(box, { config: forge.section() }).values('ci', { place });
      expect((await values()).status.plain()).toBe('pull|push');

      box.env.XDG_CACHE_HOME = box.mkdir('empty');
      forge.intercept = ({ pathname }) => (pathname.includes('/o/r') ? [502] : undefined);
      expect((await values()).state).toBe('unknown');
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
    [
      'a side pipeline does not count',
      {
        pipelines: [
          { id: 2, status: 'failed', ref: 'main', source: 'security_orchestration_policy' },
          { id: 1, status: 'success', ref: 'main', source: 'push' },
        ],
        statuses: [
          job('scan', 'failed', { pipeline_id: 2 }),
          job('a', 'success', { pipeline_id: 1 }),
        ],
      },
      { state: 'success', status: 'a' },
    ],
    ['an unknown commit', undefined, { state: 'unpushed' }],
    [
      'a pipeline that [ci skip] skipped',
      { pipelines: [{ status: 'skipped' }] },
      { state: 'none' },
    ],
    [
      'a failed job has its own link',
      {
        pipelines: [{ id: 1, status: 'failed', web_url: 'https://forge.example/-/pipelines/1' }],
        statuses: [job('a', 'success', { pipeline_id: 1 }), job('b', 'failed', { pipeline_id: 1 })],
      },
      { total: 2, url: 'https://forge.example/-/jobs/2' },
    ],
    ...[
      [{ status: 'failed' }, {}, { state: 'failure', status: 'inner|start' }],
      [{ status: 'failed' }, { allow_failure: true }, { state: 'success', status: 'start' }],
      [{ status: 'failed', sha: 'of another project' }, {}, { state: 'success' }],
      [{ status: 'running', id: 3 }, {}, { state: 'pending', status: 'start pipeline|start' }],
    ].map(([child, more, expected]) => [
      `a pipeline that passed has started ${JSON.stringify([child, more])}`,
      {
        pipelines: [{ id: 1, status: 'success' }],
        statuses: [job('start', 'success', { pipeline_id: 1 })],
        bridges: [{ name: 'start', pipeline_id: 1, child: { id: 2, ...child }, ...more }],
        childJobs: [job('inner', 'failed', { pipeline_id: 2 })],
      },
      expected,
    ]),
    [
      "a child pipeline's child",
      {
        pipelines: [{ id: 1, status: 'success' }],
        bridges: [
          { name: 'outer', pipeline_id: 1, child: { id: 2, status: 'success' } },
          { name: 'inner', pipeline_id: 2, child: { id: 3, status: 'failed' } },
        ],
      },
      { state: 'failure', failed: 1 },
    ],
  ])('%s', async ([, data, expected], { box, forge }) => {
    expect(await check(box, forge, data, { kind: 'gitlab', path: 'group/sub/r' })).toMatchObject(
      expected,
    );
  });

  test.for([
    ['secret', 'failure'],
    ['', 'unknown'],
  ])(
    'with CI/CD switched off and the token %j, an external status gives %s',
    async ([token, state], { box, forge }) => {
      forge.project('o/r', { ciDisabled: true });
      const data = { statuses: [job('jenkins', 'failed')] };
      expect(await check(box, forge, data, { kind: 'gitlab', token })).toMatchObject({ state });
    },
  );

  test('a public project needs no token', async ({ box, forge }) => {
    const data = {
      pipelines: [{ id: 1, status: 'failed' }],
      statuses: [job('a', 'failed', { pipeline_id: 1 })],
    };
    expect(await check(box, forge, data, { kind: 'gitlab', token: '' })).toMatchObject({
      state: 'failure',
      status: 'a',
    });
  });

  test.for([
    ['this push', (commit) => commit, 'failure'],
    ['an earlier push', () => 'earlier', 'none'],
  ])('a merged-results pipeline of %s', async ([, parent, state], { box, forge }) => {
    const place = box.repo('repo', { branch: 'topic', remote: 'https://forge.example/o/r' });
    const sha = box.git(place, 'rev-parse', 'HEAD');
    forge.set('o/r', sha, {});
    forge.set('o/r', 'merged', { parents: ['base', parent(sha)] });
    const pipeline = { id: 9, sha: 'merged', ref: 'refs/merge-requests/4/merge', status: 'failed' };
    forge.pull('o/r', 4, { sha, pipeline });
    const values = await harness(box, { config: forge.section('gitlab') }).values('ci', { place });
    expect(values.state).toBe(state);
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
      'a context that is repeated',
      { statuses: [entry('a', 'failure'), entry('a', 'success')] },
      { state: 'failure', total: 2 },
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

  test.for([
    ['success', 'success'],
    ['warning', 'failure'],
    ['failure', 'failure'],
  ])(
    'a warning that the server combines into %s is a %s',
    async ([combined, state], { box, forge }) => {
      const body = { state: combined, statuses: [entry('a', 'warning')] };
      forge.intercept = ({ pathname }) =>
        pathname.endsWith('/status') ? [200, { 'x-total-count': 1 }, body] : undefined;
      expect((await check(box, forge, [], { kind: 'gitea' })).state).toBe(state);
    },
  );

  test.for(['', '{"statuses":null}'])(
    "an older version's %j is no checks",
    async (body, { box, forge }) => {
      forge.intercept = ({ pathname }) =>
        pathname.endsWith('/status') ? [200, {}, body] : undefined;
      expect((await check(box, forge, [], { kind: 'gitea' })).state).toBe('none');
    },
  );
});
