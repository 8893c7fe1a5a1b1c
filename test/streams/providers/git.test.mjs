import { execFileSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { vi } from 'vitest';
import { which } from '../../../e2e/support/sandbox.mjs';
import { Clock } from '../../../streams/system/clock';
import { createSystem } from '../../../streams/system/system';
import { Watcher } from '../../../streams/system/watcher';
import { truth } from '../../support/git-truth.mjs';
import { expect, harness, needs, soon, test } from '../../support/harness.mjs';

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
  [
    'a rebase',
    (box, repo) => conflicting(box, repo, 'rebase'),
    { state: 'rebase', branch: null, rebasing: 'main', step: '1/1' },
  ],
  [
    'an am',
    (box, repo) => {
      conflicting(box, repo, 'merge');
      box.git(repo, 'merge', '--abort');
      const patch = box.write(
        'patch',
        `${box.git(repo, 'format-patch', '-1', '--stdout', 'side')}\n`,
      );
      expect(() => box.git(repo, 'am', patch, patch)).toThrow();
    },
    { state: 'am', step: '1/2', branch: 'main' },
  ],
  [
    'a branch whose name is Latin-1',
    (box, repo) => {
      const script = `git branch base && git switch -qc "$(printf 'caf\\351')" -t base && git commit -qm x --allow-empty`;
      execFileSync('sh', ['-c', script], { cwd: repo, env: box.env });
    },
    { ahead: 1, commit: expect.any(String) },
  ],
  [
    'a submodule with an untracked file, where those are not shown',
    (box, repo) => {
      box.git(repo, 'submodule', 'add', box.repo('lib'), 'sub');
      box.commit(repo);
      box.git(repo, 'config', 'status.showUntrackedFiles', 'no');
      box.write('repo/sub/new', '');
    },
    { dirty: false },
  ],
  [
    'a huge .gitmodules',
    (box, repo) => {
      box.git(repo, 'submodule', 'add', box.repo('lib'), 'sub');
      box.commit(repo, {
        '.gitmodules': `${box.read('repo/.gitmodules')}\tignore = dirty${'\n'.repeat(80_000)}`,
      });
      box.write('repo/sub/file.txt', '');
    },
    { dirty: false },
  ],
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
])('%s', async ([name, prepare, expected], { box, skip }) => {
  // APFS refuses a file name that is not UTF-8.
  if (name.includes('Latin-1')) needs(skip, 'linux');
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

test.for([
  [{ branch: null, rebasing: 'topic', state: 'rebase', step: '3/7' }, 'topic REBASE 3/7'],
  [{ branch: 'main', state: 'am', step: '1/1' }, 'main AM'],
  [{ branch: null, tag: 'v2.0.3', state: 'clean' }, 'v2.0.3'],
  [{ branch: 'main', tag: 'v2.0.3', state: 'clean' }, 'main'],
])('the segment for %j', ([values, text], { box }) => {
  expect(
    harness(box)
      .draw('git', { values: { root: '/', ...values } })
      .plain(),
  ).toBe(text);
});

test('a bare repository beside its worktrees has no counts, and no error', async ({ box }) => {
  box.git('.', 'clone', '--bare', box.repo('seed'), 'project/.bare');
  box.write('project/.git', 'gitdir: ./.bare\n');
  const { values, error } = await harness(box)
    .follow('git', { place: box.path('project') })
    .settled();
  expect([values.branch, values.dirty, error]).toEqual(['main', undefined, undefined]);
});

test('GIT_CEILING_DIRECTORIES hides a repository from below, but not from its own top', async ({
  box,
}) => {
  box.env.GIT_CEILING_DIRECTORIES = `/none:${box.repo('repo')}`;
  const branchIn = async (place) =>
    (await harness(box).values('git', { place, fields: ['branch'] })).branch;
  expect([await branchIn(box.mkdir('repo/sub')), await branchIn(box.path('repo'))]).toEqual([
    undefined,
    'main',
  ]);
});

test('a blobless clone is dirty after a rename is undone, and fetches nothing', async ({ box }) => {
  const seed = box.repo('seed');
  box.commit(seed, { old: 'line\n'.repeat(50) });
  fs.rmSync(`${seed}/old`);
  box.commit(seed, { new: 'line\n'.repeat(51) });
  box.git(seed, 'config', 'uploadpack.allowFilter', 'true');
  box.git('.', 'clone', '--filter=blob:none', `file://${seed}`, 'repo');
  box.git('repo', 'reset', '--soft', 'HEAD~');
  const packs = () => fs.readdirSync(box.path('repo/.git/objects/pack'));
  const before = packs();
  const { values, error } = await harness(box)
    .follow('git', { place: box.path('repo') })
    .settled();
  expect([values.dirty, error, packs()]).toEqual([true, undefined, before]);
});

test('a filtered file that a switch has just written is clean; its filter runs only once trusted', async ({
  box,
}) => {
  const repo = box.repo('repo');
  const filter = box.script('rot13', 'touch "$SANDBOX/ran"; tr a-z n-za-m');
  for (const way of ['clean', 'smudge']) box.git(repo, 'config', `filter.crypt.${way}`, filter);
  box.commit(repo, { '.gitattributes': 'secret filter=crypt', secret: 'one' });
  box.git(repo, 'switch', '-c', 'other');
  box.commit(repo, { secret: 'two' });
  box.git(repo, 'switch', 'main');
  // The index is no newer than the file, as when both are written in one tick of the clock.
  fs.utimesSync(`${repo}/.git/index`, 1, 1);
  fs.rmSync(box.path('ran'));
  const samples = harness(box).follow('git', { place: repo, fields: ['dirty'] });
  expect((await samples.settled()).values.dirty).toBe(false);
  fs.utimesSync(`${repo}/secret`, 2, 2);
  await soon(() => samples.at(-1).values.dirty).toBe(true);
  expect(box.read('ran')).toBeUndefined();
  await box.statusd(['trust', '--filters', repo]);
  await soon(() => samples.at(-1).values.dirty).toBe(false);
});

test('where no file event comes, the branch is right again once the pane is used', async ({
  box,
}) => {
  const silent = () => Object.assign(new EventEmitter(), { close() {} });
  const { follow, activity$ } = harness(box, {
    replace: { watcher: new Watcher(new Clock(), () => {}, silent) },
  });
  const directory = box.repo('repo');
  const samples = follow('git', { place: directory });
  await samples.settled();
  box.git(directory, 'switch', '-c', 'next');
  box.commit(directory);
  activity$.next({ directory, kind: 'output' });
  await soon(() => samples.at(-1).values).toEqual(truth(box, directory));
});

test('after its parent is renamed, the repository that takes its path is followed', async ({
  box,
}) => {
  const { follow, activity$ } = harness(box);
  const directory = box.repo('parent/repo');
  const samples = follow('git', { place: directory });
  await samples.settled();
  fs.renameSync(box.path('parent'), box.path('old'));
  box.repo('parent/repo', { branch: 'new' });
  activity$.next({ directory, kind: 'output' });
  await soon(() => samples.at(-1).values.branch).toBe('new');
  box.git(directory, 'switch', '-c', 'newer');
  box.write('parent/repo/file.txt', '');
  await soon(() => samples.at(-1).values).toEqual(truth(box, directory));
});

test.for([
  ['a local disk', 0xef53, false],
  ['NFS', 0x6969, true],
])("on %s, each of a pane's outputs checks HEAD: %s", async ([, type, checks], { box }) => {
  const directory = box.repo('repo');
  const real = createSystem(box.env, () => {}).files;
  const stat = vi.fn(real.stat);
  const files = { ...real, stat, statfs: async () => ({ type }) };
  const { follow, activity$ } = harness(box, { replace: { files, platform: 'linux' } });
  await follow('git', { place: directory, fields: ['branch'] }).settled();
  async function checksHeadAfter(kind) {
    stat.mockClear();
    activity$.next({ directory, kind });
    // Calls on one mount run in turn, so these outlast any check that has begun.
    for (let i = 0; i < 20; i++) await real.stat(directory);
    return stat.mock.calls.some(([path]) => path.endsWith('/HEAD'));
  }
  expect(await checksHeadAfter('output')).toBe(true);
  expect(await checksHeadAfter('output')).toBe(checks);
  expect(await checksHeadAfter('command')).toBe(true);
});
