import { validate } from '@octokit/graphql-schema';
import { QUERIES } from '../../../../streams/forge/github/graphql';
import { describe, expect, harness, test } from '../../../support/harness.mjs';

const FORGES = {
  GitHub: { kind: 'github', token: 'secret' },
  'GitHub with no token': { kind: 'github', token: '' },
  GitLab: { kind: 'gitlab', token: 'secret' },
  Gitea: { kind: 'gitea', token: 'secret' },
};
const said = (by, state, more) => ({ by, state, ...more });

/** A clone of `me/r`, a fork of `o/r`, on the branch `topic`. */
function clone(box, forge, name) {
  const { kind, token } = FORGES[name];
  box.env.TOKEN = token;
  forge.project('o/r');
  forge.project('me/r', { parent: 'o/r' });
  const place = box.repo('repo', { remote: 'https://forge.example/me/r' });
  const git = (...args) => box.git(place, ...args);
  git('switch', '-c', 'topic');
  let asked = 0;
  function sample() {
    box.env.XDG_CACHE_HOME = box.path(`cache${asked++}`);
    const config = forge.section(kind, 'token_env = "TOKEN"');
    return harness(box, { config }).follow('pr', { place }).settled();
  }
  async function values() {
    const { values, error } = await sample();
    expect(error).toBeUndefined();
    return values;
  }
  return {
    git,
    sample,
    values,
    sha: git('rev-parse', 'HEAD'),
    number: async () => (await values()).number,
  };
}

describe.for(Object.keys(FORGES))('on %s', (name) => {
  test("it is the fork's own, where two forks use one name", async ({ box, forge }) => {
    const { values } = clone(box, forge, name);
    forge.project('you/r');
    forge.pull('o/r', 3, { from: 'you/r' });
    expect(await values()).toEqual({});
    forge.pull('o/r', 4, { from: 'me/r' });
    forge.pull('o/r', 5, { from: 'you/r' });
    forge.pull('o/r', 6, { from: null });
    expect(await values()).toMatchObject({
      number: 4,
      title: 'Change 4',
      url: 'https://forge.example/o/r/pull/4',
      state: 'open',
      review: null,
      conflicts: false,
    });
  });

  test('it is found among many of that name', async ({ box, forge }) => {
    const { number } = clone(box, forge, name);
    for (let i = 1; i <= 130; i++) forge.pull('o/r', i, { from: i === 2 ? 'me/r' : `user${i}/r` });
    expect(await number()).toBe(2);
  });

  test('where a name is reused, an open one comes first, then the newest of this branch', async ({
    box,
    forge,
  }) => {
    const { number, values, sha } = clone(box, forge, name);
    const first = forge.pull('o/r', 1, { from: 'me/r', state: 'merged' });
    expect(await number()).toBeUndefined();
    const second = forge.pull('o/r', 2, { from: 'me/r', state: 'closed', sha });
    expect(await values()).toMatchObject({ number: 2, state: 'closed' });
    Object.assign(second, { state: 'merged', sha: 'other', closedAt: '2999-01-01T00:00:00Z' });
    expect(await values()).toMatchObject({ number: 2, state: 'merged', conflicts: null });
    first.state = 'draft';
    expect(await values()).toMatchObject({ number: 1, state: 'draft' });
  });

  test('the default branch shows only an open one, and a branch started from it none', async ({
    box,
    forge,
  }) => {
    const { git, number, sha } = clone(box, forge, name);
    git('switch', 'main');
    const pull = forge.pull('o/r', 1, { from: 'me/r', branch: 'main', state: 'merged', sha });
    expect(await number()).toBeUndefined();
    pull.state = 'open';
    expect(await number()).toBe(1);
    git('update-ref', 'refs/remotes/origin/main', sha);
    git('switch', '-c', 'new', 'origin/main');
    expect(await number()).toBeUndefined();
  });

  test.for([
    ['https://forge.example/you/r.git', 'refs/heads/main'],
    ['upstream', 'refs/pull/7/head'],
    ['upstream', 'refs/merge-requests/7/head'],
  ])('after a checkout that tracks %s %s', async ([remote, merge], { box, forge }) => {
    const { git, number } = clone(box, forge, name);
    git('remote', 'add', 'upstream', 'https://forge.example/o/r');
    git('config', 'branch.topic.remote', remote);
    git('config', 'branch.topic.merge', merge);
    forge.project('you/r', { parent: 'o/r' });
    forge.pull('o/r', 7, { from: 'you/r', branch: 'main' });
    expect(await number()).toBe(7);
  });

  test("the review is each reviewer's last word", async ({ box, forge }) => {
    const { values } = clone(box, forge, name);
    const pull = forge.pull('o/r', 1, { from: 'me/r', conflicts: true });
    pull.reviews = [said(1, 'APPROVED'), said(2, 'CHANGES_REQUESTED')];
    expect(await values()).toMatchObject({ review: 'changes_requested', conflicts: true });
    pull.reviews =
      name === 'GitLab'
        ? [said(1, 'APPROVED')]
        : [...pull.reviews, said(2, 'APPROVED'), said(2, 'COMMENTED')];
    expect((await values()).review).toBe('approved');
  });

  test('one of two required approvals is not an approval', async ({ box, forge }) => {
    const { values } = clone(box, forge, name);
    const pull = forge.pull('o/r', 1, { from: 'me/r', reviews: [said(1, 'APPROVED')] });
    forge.project('o/r', { rules: { approvals: 2, ruleset: true } });
    expect(await values()).toMatchObject({
      review: 'required',
      mergeable: false,
      blocked_by: 'review',
    });
    pull.reviews.push(said(2, 'APPROVED'));
    expect(await values()).toMatchObject({ review: 'approved', mergeable: true, blocked_by: null });
  });

  test('a draft cannot be merged', async ({ box, forge }) => {
    const { values } = clone(box, forge, name);
    forge.pull('o/r', 1, { from: 'me/r', state: 'draft' });
    expect(await values()).toMatchObject({ mergeable: false, blocked_by: 'draft' });
  });

  test('it is neither ready nor in conflict while the forge checks', async ({ box, forge }) => {
    const { values } = clone(box, forge, name);
    forge.pull('o/r', 1, { from: 'me/r', conflicts: null });
    expect(await values()).toMatchObject({ conflicts: null, mergeable: null, blocked_by: null });
  });

  test('a forge that fails gives an error, not "none"', async ({ box, forge }) => {
    const { sample } = clone(box, forge, name);
    forge.intercept = ({ pathname }) =>
      /graphql|pulls|merge_r/.test(pathname) ? [500, {}, { message: 'Oh' }] : undefined;
    expect((await sample()).error).toContain('it says: Oh');
  });
});

test.for(['GitHub', 'GitLab'])(
  '%s tells of rules, threads, the queue and what it has not worked out',
  async (name, { box, forge }) => {
    const { values } = clone(box, forge, name);
    const threads = Array.from({ length: 230 }, (_, i) => i % 2 === 0);
    const reviews = [said(1, 'APPROVED')];
    forge.project('o/r', { rules: { approvals: 2 } });
    forge.pull('o/r', 1, {
      from: 'me/r',
      state: 'queued',
      conflicts: null,
      reviews,
      threads,
    });
    expect(await values()).toMatchObject({
      state: 'queued',
      review: 'required',
      conflicts: null,
      threads: 115,
    });
  },
);

test.for([
  ['GitHub', { outsider: true }],
  ['GitHub with no token', { outsider: true }],
  ['Gitea', { outsider: true }],
  ['Gitea', { dismissed: true }],
])('on %s, an approval that is %j is none', async ([name, flags], { box, forge }) => {
  const { values } = clone(box, forge, name);
  forge.pull('o/r', 1, { from: 'me/r', reviews: [said(1, 'APPROVED', flags)] });
  expect(await values()).toMatchObject({ number: 1, review: null });
});

describe.for([
  ['GitHub', {}],
  ['GitHub', { ruleset: true }],
  ['GitLab', {}],
])('what blocks a merge on %s %j', ([name, kind]) => {
  test.for([
    ['checks', { checks: ['test'] }, {}],
    ['conflicts', {}, { conflicts: true }],
    ['threads', { threads: true }, { threads: [false] }],
    ['behind', { upToDate: true }, { behind: true }],
    [null, {}, { behind: true, threads: [false] }],
  ])('%s', async ([blocked_by, rules, more], { box, forge }) => {
    const { values } = clone(box, forge, name);
    forge.project('o/r', { rules: { ...rules, ...kind } });
    forge.pull('o/r', 1, { from: 'me/r', ...more });
    expect(await values()).toMatchObject({ mergeable: blocked_by === null, blocked_by });
  });
});

test.for([
  ['GitHub with no token', { approvals: 2 }],
  ['GitHub', { codeOwners: true, ruleset: true }],
])(
  'on %s, an approval is not shown while the rule %j may want more',
  async ([name, rules], { box, forge }) => {
    const { values } = clone(box, forge, name);
    forge.project('o/r', { rules });
    forge.pull('o/r', 1, { from: 'me/r', reviews: [said(1, 'APPROVED')] });
    expect(await values()).toMatchObject({ review: null, mergeable: false });
  },
);

test('an obstacle that only GitLab has still blocks', async ({ box, forge }) => {
  const { values } = clone(box, forge, 'GitLab');
  forge.pull('o/r', 1, { from: 'me/r', mergeStatus: 'jira_association_missing' });
  expect(await values()).toMatchObject({ mergeable: false, blocked_by: null });
});

test.for(['GitHub', 'GitLab', 'Gitea'])(
  'on %s, it is found after its fork has moved',
  async (name, { box, forge }) => {
    const { number } = clone(box, forge, name);
    forge.projects.set('moved/r', forge.project('me/r'));
    forge.pull('o/r', 1, { from: 'moved/r' });
    expect(await number()).toBe(1);
  },
);

test('an Enterprise Server with no merge queue is asked again without that field', async ({
  box,
  forge,
}) => {
  const { number } = clone(box, forge, 'GitHub');
  forge.pull('o/r', 1, { from: 'me/r' });
  const answer = forge.answer.bind(forge);
  forge.answer = (url, token, body) =>
    body.includes('isInMergeQueue')
      ? [
          200,
          {},
          { errors: [{ message: "Field 'isInMergeQueue' doesn't exist on type 'PullRequest'" }] },
        ]
      : answer(url, token, body);
  expect(await number()).toBe(1);
});

test("every query is valid by GitHub's schema", () => {
  expect(Object.values(QUERIES).flatMap(validate)).toEqual([]);
  expect(validate(QUERIES.byNumber.replace('title', 'titel'))).toHaveLength(1);
});

test.for([
  [{}, '#482'],
  [{ review: 'approved' }, '#482 ✓'],
  [{ review: 'approved', mergeable: true, ready: true }, '#482 ✓ ready'],
  [{ review: 'approved', mergeable: true, ready: false }, '#482 ✓'],
  [{ mergeable: false, blocked_by: 'behind' }, '#482 behind'],
  [{ review: 'changes_requested', threads: 2 }, '#482 ✗ ✎2'],
  [{ state: 'draft', review: 'required', conflicts: true }, '#482 draft ○ conflicts'],
])('the segment for %j', ([values, text], { box }) => {
  expect(
    harness(box)
      .draw('pr', { values: { number: 482, state: 'open', ...values } })
      .plain(),
  ).toBe(text);
});

test('ready needs the commit at HEAD, and checks that have not failed', async ({ box, forge }) => {
  const { values, sha } = clone(box, forge, 'Gitea');
  const pull = forge.pull('o/r', 1, { from: 'me/r', sha });
  forge.set('me/r', sha, { statuses: [{ context: 'a', status: 'failure' }] });
  expect(await values()).toMatchObject({ mergeable: true, ready: false });
  forge.set('me/r', sha, { statuses: [{ context: 'a', status: 'success' }] });
  expect(await values()).toMatchObject({ mergeable: true, ready: true });
  pull.sha = 'other';
  expect(await values()).toMatchObject({ mergeable: true, ready: false });
});

test("a refusal by the parent is an error, although the fork's list is empty", async ({
  box,
  forge,
}) => {
  const { sample } = clone(box, forge, 'Gitea');
  forge.intercept = ({ pathname }) => (pathname.endsWith('/o/r/pulls') ? [403] : undefined);
  expect((await sample()).error).toContain('403');
});
