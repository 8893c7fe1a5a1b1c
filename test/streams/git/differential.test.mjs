import fs from 'node:fs';
import fc from 'fast-check';
import { trueCounts, truth } from '../../support/git-truth.mjs';
import { expect, harness, soon, test } from '../../support/harness.mjs';

const SLOW = { timeout: 180_000 };
const BRANCHES = ['main', 'topic', 'deep/er/é#{x'];

function dice(skip) {
  const draws = fc.sample(fc.noBias(fc.nat()), skip + 5000).slice(skip);
  const draw = () => draws.pop();
  return { draw, pick: (items) => items[draw() % items.length] };
}

/** A refusal or a conflict is a state like any other. */
function attempt(operation) {
  try {
    operation();
  } catch (error) {
    if (error.status === undefined && !error.syscall) throw error;
  }
}

/** Each makes a checkout of `origin.git`, and gives its path. */
const LAYOUTS = {
  'a clone': (box) => (box.git('.', 'clone', 'origin.git', 'repo'), 'repo'),
  'a worktree of a bare clone': (box) => {
    box.git('.', 'clone', '--bare', 'origin.git', 'bare.git');
    box.git('bare.git', 'config', 'remote.origin.fetch', '+refs/heads/*:refs/remotes/origin/*');
    box.git('bare.git', 'worktree', 'add', '../a tree', 'main');
    return 'a tree';
  },
  'a submodule': (box) => {
    box.git(box.repo('outer'), 'submodule', 'add', box.path('origin.git'), 'in/ner');
    box.commit('outer');
    return 'outer/in/ner';
  },
  'a clone whose config names another folder as its tree': (box) => {
    box.git('.', 'clone', '--no-checkout', 'origin.git', 'home; "#1"/dotfiles');
    box.git('home; "#1"/dotfiles', 'config', 'core.worktree', box.path('home; "#1"'));
    box.git('home; "#1"/dotfiles', 'reset', '--hard');
    return 'home; "#1"/dotfiles';
  },
  'a sparse, partial clone': (box) => {
    box.git('origin.git', 'config', 'uploadpack.allowFilter', 'true');
    box.git(
      '.',
      'clone',
      '--sparse',
      '--filter=blob:limit=1k',
      `file://${box.path('origin.git')}`,
      'repo',
    );
    box.git('repo', 'sparse-checkout', 'set', 'dir');
    return 'repo';
  },
};

test.for(Object.keys(LAYOUTS))(
  'in %s, after each random operation, every field is what git says',
  SLOW,
  async (layout, { box }) => {
    box.env.GIT_EDITOR = 'true';
    box.commit(box.repo('seed'), { 'dir/kept': '', 'other/file': '' });
    box.git('.', 'clone', '--bare', 'seed', 'origin.git');
    const repo = box.path(LAYOUTS[layout](box));
    const git = (...args) => box.git(repo, ...args);
    const tree = git('rev-parse', '--show-toplevel');
    for (const branch of BRANCHES.slice(1)) {
      git('switch', '-c', branch, 'main');
      for (const step of [1, 2]) box.commit(repo, { 'file.txt': branch + step });
    }
    const { draw, pick } = dice(layout.length);
    const file = () => pick(['file.txt', 'b c.txt', 'dir/é.txt', 'dir/sub/d']);
    const operations = [
      () => box.write(`${tree}/${file()}`, `${draw()}\n`),
      () => box.commit(repo, { [file()]: `${draw()}\n` }),
      () => git('add', '-A'),
      () => fs.rmSync(`${tree}/${file()}`, { force: true }),
      () => git('mv', 'file.txt', `moved${draw()}`),
      () => git('switch', '-f', pick(BRANCHES)),
      () => git('switch', '--detach', pick(BRANCHES)),
      () => git('stash', pick(['-u', 'pop', 'drop'])),
      () => git(pick(['merge', 'rebase', 'cherry-pick', 'revert']), pick(BRANCHES)),
      () =>
        git(
          'am',
          box.write('patches', `${git('format-patch', '-2', '--stdout', pick(BRANCHES))}\n`),
        ),
      () =>
        git(
          truth(box, repo).state.replace('clean', 'merge'),
          pick(['--abort', '--abort', '--skip']),
        ),
      () => git('push', '-fu', 'origin', 'HEAD'),
      () => git('reset', pick(['--hard', '--soft']), 'HEAD~'),
      () => git('pack-refs', '--all'),
      () => git('tag', pick(['-f', '-d']), pick(['v1', 'release/2'])),
      () => git('branch', '-u', `origin/${pick(BRANCHES)}`),
    ];
    const { follow } = harness(box);
    const places = layout === 'a submodule' ? [repo, box.path('outer')] : [repo];
    const followed = places.map((place) => follow('git', { place }));
    const states = new Set();
    for (let step = 0; step < 45; step++) {
      attempt(pick(operations));
      const expected = places.map((place) => truth(box, place));
      states.add(expected[0].state);
      await soon(() => followed.map((samples) => samples.at(-1).values)).toEqual(expected);
    }
    expect(states.size).toBeGreaterThan(1);
  },
);

test.for(['normal', 'all', 'no'])(
  'with untracked files shown as %s, the counts follow random edits',
  SLOW,
  async (mode, { box }) => {
    const repo = box.repo('repo');
    const git = (...args) => box.git(repo, ...args);
    git('config', 'status.showUntrackedFiles', mode);
    box.repo('repo/nested');
    box.commit(repo, { 'a/x': '1', 'a/b/x': '2', 'b/c/a/y.o': '3', '.gitignore': 'c/\n' });
    const { draw, pick } = dice(mode.length);
    const folder = () =>
      Array.from({ length: draw() % 3 }, () => pick(['a', 'b', 'c', 'a', 'nested'])).join('/');
    const path = () => `${repo}/${folder()}/${pick(['x', 'x', 'y.o', 'a', 'b', ':*? é\n'])}`;
    const operations = [
      () => box.write(path(), `${draw() % 3}`),
      () => box.write(path(), `${draw() % 3}`),
      () => fs.appendFileSync(path(), '+'),
      () => fs.appendFileSync(Buffer.from(`${repo}/${folder()}/\xe9`, 'latin1'), '+'),
      () => fs.mkdirSync(path(), { recursive: true }),
      () => fs.rmSync(path(), { recursive: true }),
      () => fs.renameSync(path(), path()),
      () => fs.renameSync(`${repo}/${pick(['a', 'b'])}`, path()),
      () => fs.symlinkSync('.', path()),
      () => fs.chmodSync(path(), pick([0o755, 0o744, 0o700])),
      () =>
        box.write(
          pick([`${repo}/${folder()}/.gitignore`, `${repo}/.git/info/exclude`]),
          pick(['*.o', 'b/', '/a', '*\n!x', '']),
        ),
      () =>
        git(
          ...pick([
            ['add', '-A'],
            ['add', '-N', '.'],
            ['commit', '-am', 'x'],
            ['reset'],
            ['checkout', '.'],
            ['rm', '-r', '--cached', 'a'],
          ]),
        ),
    ];
    const samples = harness(box).follow('git', { place: repo, fields: ['dirty'] });
    const seen = new Set();
    for (let step = 0; step < 120; step++) {
      for (let count = draw() % 3; count >= 0; count--) attempt(pick(operations));
      const expected = trueCounts(box, repo);
      seen.add(JSON.stringify(expected));
      await soon(() => samples.at(-1).values).toEqual(expected);
    }
    expect(seen.size).toBeGreaterThan(5);
  },
);
