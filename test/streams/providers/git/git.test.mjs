import fs from 'node:fs';
import fc from 'fast-check';
import { which } from '../../../../e2e/support/sandbox.mjs';
import { expect, harness, soon, test } from '../../../support/harness.mjs';

/** git's own answers, by other commands than statusd uses. */
function truth(box, directory) {
  const ask = (...args) => {
    try {
      return box.git(directory, '--no-optional-locks', ...args) || null;
    } catch {
      return null;
    }
  };
  const rows = ask('status', '--porcelain=v2', '--branch', '--show-stash').split('\n');
  const header = (name) =>
    rows.find((row) => row.startsWith(`# ${name} `))?.slice(name.length + 3) ?? null;
  const count = (pattern) => rows.filter((row) => pattern.test(row)).length;
  const [ahead = null, behind = null] = header('branch.ab')?.match(/\d+/g).map(Number) ?? [];
  const words = {
    rebase: /rebas(e|ing)/,
    merge: /merging|merge --abort/,
    'cherry-pick': /cherry-pick/i,
    revert: /revert/i,
    bisect: /bisecting/,
  };
  const story = ask('status');
  return {
    root: ask('rev-parse', '--show-toplevel'),
    branch: ask('branch', '--show-current'),
    commit: ask('rev-parse', '--verify', 'HEAD'),
    short: ask('rev-parse', '--short', 'HEAD'),
    state: Object.keys(words).find((state) => words[state].test(story)) ?? 'clean',
    upstream: header('branch.upstream'),
    ahead,
    behind,
    stash: Number(header('stash')),
    staged: count(/^[12] [^.]/),
    unstaged: count(/^[12] .[^.]/),
    untracked: count(/^\?/),
    conflicts: count(/^u/),
    dirty: count(/^[^#]/) > 0,
  };
}

test(
  'after each of a random sequence of operations, every field is what git says',
  { timeout: 180_000 },
  async ({ box }) => {
    box.env.GIT_EDITOR = 'true';
    box.git('.', 'clone', '--bare', box.repo('seed'), 'origin.git');
    box.git('.', 'clone', 'origin.git', 'repo');
    const repo = box.path('repo');
    const git = (...args) => box.git(repo, ...args);
    const branches = ['main', 'topic', 'deep/er/one'];
    for (const branch of branches.slice(1)) {
      git('switch', '-c', branch, 'main');
      box.commit(repo, { 'file.txt': branch });
    }
    const draws = fc.sample(fc.noBias(fc.nat()), 1000);
    const pick = (items) => items[draws.pop() % items.length];
    const file = () => pick(['file.txt', 'b c.txt', 'dir/é.txt', 'dir/sub/d']);
    const operations = [
      () => box.write(`repo/${file()}`, `${draws.pop()}\n`),
      () => box.commit(repo, { [file()]: `${draws.pop()}\n` }),
      () => git('add', '-A'),
      () => fs.rmSync(`${repo}/${file()}`, { force: true }),
      () => git('mv', 'file.txt', `moved${draws.pop()}`),
      () => git('switch', '-f', pick(branches)),
      () => git('switch', '--detach', pick(branches)),
      () => git('stash', pick(['-u', 'pop', 'drop'])),
      () => git(pick(['merge', 'rebase', 'cherry-pick', 'revert']), pick(branches)),
      () => git(truth(box, repo).state.replace('clean', 'merge'), '--abort'),
      () => git('push', '-fu', 'origin', 'HEAD'),
      () => git('reset', pick(['--hard', '--soft']), 'HEAD~'),
      () => git('pack-refs', '--all'),
      () => git('branch', '-u', `origin/${pick(branches)}`),
    ];
    const samples = harness(box).follow('git', { place: repo });
    const states = new Set();
    for (let step = 0; step < 100; step++) {
      try {
        pick(operations)();
      } catch (error) {
        // A refusal or a conflict is a state like any other.
        if (error.status === undefined) throw error;
      }
      const expected = truth(box, repo);
      states.add(expected.state);
      await soon(() => samples.at(-1).values).toEqual(expected);
    }
    expect(states.size).toBeGreaterThan(1);
  },
);

const conflicting = (box, repo, ...command) => {
  box.git(repo, 'switch', '-c', 'side');
  box.commit(repo, { 'file.txt': 'side' });
  box.git(repo, 'switch', 'main');
  box.commit(repo, { 'file.txt': 'main' });
  expect(() => box.git(repo, ...command, 'side')).toThrow();
};

test.for([
  [
    'a worktree',
    (box, repo) => (box.git(repo, 'worktree', 'add', '../tree'), box.path('tree')),
    { branch: 'tree' },
  ],
  [
    'a symlinked path',
    (box, repo) => (fs.symlinkSync(box.mkdir(`${repo}/sub`), box.path('link')), box.path('link')),
    { branch: 'main' },
  ],
  [
    'an unborn branch',
    (box, repo) => void box.git(repo, 'switch', '--orphan', 'new'),
    { branch: 'new', commit: null },
  ],
  [
    'packed refs',
    (box, repo) => void box.git(repo, 'pack-refs', '--all'),
    { commit: expect.any(String) },
  ],
  [
    'SHA-256',
    (box) => (
      box.git('.', 'init', '--object-format=sha256', 'wide'),
      box.commit('wide'),
      box.path('wide')
    ),
    { commit: expect.stringMatching(/^\w{64}$/) },
  ],
  ['a merge', (box, repo) => conflicting(box, repo, 'merge'), { state: 'merge', conflicts: 1 }],
  ['a rebase', (box, repo) => conflicting(box, repo, 'rebase'), { state: 'rebase', branch: null }],
  ['a cherry-pick', (box, repo) => conflicting(box, repo, 'cherry-pick'), { state: 'cherry-pick' }],
  ['a revert', (box, repo) => conflicting(box, repo, 'revert'), { state: 'revert' }],
  ['a bisection', (box, repo) => void box.git(repo, 'bisect', 'start'), { state: 'bisect' }],
  [
    'inside a submodule',
    (box, repo) => (
      box.git(repo, 'submodule', 'add', box.repo('lib', { branch: 'lib' }), 'sub'),
      `${repo}/sub`
    ),
    { branch: 'lib' },
  ],
  [
    'a submodule with changes',
    (box, repo) =>
      void [
        box.git(repo, 'submodule', 'add', box.repo('lib'), 'sub'),
        box.write('repo/sub/new', ''),
      ],
    { staged: 2, unstaged: 1 },
  ],
  [
    'an upstream that is gone',
    (box, repo) =>
      void [
        box.git(repo, 'remote', 'add', 'o', '.'),
        box.git(repo, 'config', 'branch.main.remote', 'o'),
        box.git(repo, 'config', 'branch.main.merge', 'refs/heads/x'),
      ],
    { upstream: 'o/x', ahead: null },
  ],
])('%s', async ([, prepare, expected], { box }) => {
  const repo = box.repo('repo');
  const place = prepare(box, repo) ?? repo;
  const values = await harness(box).values('git', { place });
  expect(values).toEqual(truth(box, place));
  expect(values).toMatchObject(expected);
});

test('a bare repository has a branch and no counts; the inside of .git belongs to its tree', async ({
  box,
}) => {
  const repo = box.repo('repo');
  box.git('.', 'clone', '--bare', repo, 'bare.git');
  const { values } = harness(box);
  const bare = await values('git', { place: box.path('bare.git/refs') });
  expect([bare.root, bare.branch, bare.dirty]).toEqual([box.path('bare.git'), 'main', undefined]);
  expect((await values('git', { place: `${repo}/.git/refs` })).root).toBe(repo);
});

test('where HEAD names refs/heads/.invalid, as with reftable, git itself is asked, and again when the tables change', async ({
  box,
}) => {
  // Reftable needs git 2.45. This git answers from a second repository, as the tables would.
  const [repo, tables] = [box.repo('repo'), box.repo('tables', { branch: 'real' })];
  box.write('repo/.git/HEAD', 'ref: refs/heads/.invalid\n');
  box.script('bin/git', `shift 2; exec ${which('git')} -C ${tables} "$@"`);
  const samples = harness(box).follow('git', { place: repo, fields: ['branch'] });
  expect((await samples.settled()).values).toMatchObject({
    branch: 'real',
    commit: box.git(tables, 'rev-parse', 'HEAD'),
  });
  box.git(tables, 'switch', '-c', 'next');
  box.write('repo/.git/reftable/tables.list', 'changed');
  await soon(() => samples.at(-1).values.branch).toBe('next');
  box.git(tables, 'revert', '--no-commit', 'HEAD');
  box.write('repo/.git/reftable/tables.list', 'changed again');
  await soon(() => samples.at(-1).values.state).toBe('revert');
});
