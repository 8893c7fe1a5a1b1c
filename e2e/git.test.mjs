import fs from 'node:fs';
import { which } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { describe, expect, shows, soon, test, TICKER, ticks, until } from './support/test.mjs';

/** Puts a git first on PATH that logs each command, after running `before`. */
const spyOnGit = (box, before = '') =>
  box.script('bin/git', `echo "$*" >> "$SANDBOX/git.log"\n${before}\nexec ${which('git')} "$@"`);
const statusRuns = (box) => box.lines('git.log').filter((line) => line.includes(' status ')).length;

test('the segment follows edits, staging, commits, a stash, a push and a fetch', async ({
  box,
}) => {
  box.git('.', 'clone', '--bare', box.repo('seed'), 'origin.git');
  for (const name of ['repo', 'theirs']) box.git('.', 'clone', 'origin.git', name);
  box.server('#{@git} #{?@git_dirty,dirty,clean}', { cwd: box.path('repo') });
  const client = await box.attach();
  const steps = [
    [() => {}, 'main clean'],
    [() => box.write('repo/sub/new', 'x'), 'main ?1 dirty'],
    [() => box.git('repo', 'add', '.'), 'main +1 dirty'],
    [() => box.commit('repo'), 'main ↑1 clean'],
    [() => fs.appendFileSync(box.path('repo/sub/new'), 'y'), 'main ↑1 ~1 dirty'],
    [() => box.git('repo', 'stash'), 'main ↑1 ≡1 clean'],
    [() => box.git('repo', 'push'), 'main ≡1 clean'],
    [
      () => [
        box.git('theirs', 'pull'),
        box.commit('theirs'),
        box.git('theirs', 'push'),
        box.git('repo', 'fetch'),
      ],
      'main ↓1 ≡1 clean',
    ],
    [() => box.git('repo', 'stash', 'drop'), 'main ↓1 clean'],
    [
      () => box.git('repo', 'switch', '-c', 'a-very-long-branch-name-that-goes-on'),
      'a-very-long-branch-name… clean',
    ],
  ];
  for (const [act, line] of steps) {
    act();
    await shows(client, line);
  }
});

test('git init in the directory on show, then deleting it and cloning again', async ({ box }) => {
  const place = box.mkdir('place');
  box.server('#{@git_branch}:#{@git_short}', { cwd: place });
  const client = await box.attach();
  await soon(async () => (await statusOf(box)).computing).not.toEqual([]);
  box.git(place, 'init', '-b', 'unborn');
  await shows(client, 'unborn:');
  const watch = box.statusd(['watch', 'git.branch', place]);
  await soon(() => watch.output()).toBe('unborn\n');
  fs.rmSync(place, { recursive: true });
  await shows(client, ':');
  box.git('.', 'clone', box.repo('source', { branch: 'cloned' }), place);
  await soon(() => watch.output()).toMatch(/\ncloned\n$/);
  client.type(`cd ${place}\r`);
  await shows(client, `cloned:${box.git(place, 'rev-parse', '--short', 'HEAD')}`);
});

test("git init above the pane's directory shows when the pane is used", async ({ box }) => {
  box.server('#{@git_branch}', { cwd: box.mkdir('project/sub') });
  const client = await box.attach();
  await soon(async () => (await statusOf(box)).computing).not.toEqual([]);
  client.type('git init -b above ..\r');
  await shows(client, 'above');
});

describe('cost', () => {
  test('the branch alone starts no git at all', async ({ box }) => {
    const repo = box.repo('repo');
    spyOnGit(box);
    box.server('#{@git_branch} #{@git_state}', { cwd: repo });
    const client = await box.attach();
    box.git(repo, 'switch', '-c', 'next');
    await shows(client, 'next clean');
    expect(box.lines('git.log')).toEqual([]);
  });

  test('ten panes in one repository share one git status', async ({ box }) => {
    const repo = box.repo('repo');
    spyOnGit(box);
    box.server('#{@git_dirty}', { cwd: repo, start: false });
    for (let i = 0; i < 9; i++) box.tmux('new-window', '-c', box.mkdir(`repo/folder${i}`));
    await box.statusd(['start']);
    await soon(() => box.tmux('list-panes', '-s', '-F', '#{@git_dirty}')).toBe(
      Array(10).fill('0').join('\n'),
    );
    expect(statusRuns(box)).toBeLessThanOrEqual(2);
  });

  test('an edit from outside shows with no key pressed, and then git rests', async ({ box }) => {
    const repo = box.repo('repo');
    box.commit(repo, Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`${i}/file`, ''])));
    spyOnGit(box);
    box.config(`publish = ["ticker"]\n${TICKER}`);
    box.server('#{@git_unstaged}', { cwd: repo });
    const client = await box.attach();
    await shows(client, '0');
    fs.appendFileSync(`${repo}/299/file`, 'more');
    await shows(client, '1');
    await until(async () => {
      const before = box.lines('git.log').length;
      await ticks(box, 15);
      return box.lines('git.log').length === before;
    });
  });

  test('a git that hangs times out, while the branch and other values go on', async ({ box }) => {
    const repo = box.repo('repo');
    spyOnGit(box, 'case "$*" in *status*) sleep 60 ;; esac');
    box.config(TICKER);
    box.server('#{@git} #{@ticker}', { cwd: repo });
    const client = await box.attach();
    box.git(repo, 'switch', '-c', 'next');
    await shows(client, /^\[next \d+\]$/);
    await ticks(box, 3);
    await soon(
      async () =>
        (await statusOf(box)).providers.find(({ name }) => name === 'git').last_error?.message,
    ).toBe('git timed out after 10 s');
  });
});

describe('safety', () => {
  test('it never takes index.lock, even when the index could be refreshed', async ({ box }) => {
    const repo = box.repo('repo');
    box.server('#{@git_untracked}', { cwd: repo });
    const client = await box.attach();
    const touched = [];
    const watcher = fs.watch(`${repo}/.git`, (_, name) => touched.push(name));
    for (const n of [1, 2]) {
      fs.utimesSync(`${repo}/file.txt`, n, n);
      box.write(`repo/new${n}`, '');
      await shows(client, `${n}`);
    }
    watcher.close();
    expect(touched).toEqual([]);
  });

  test("nothing runs that a repository's config names, in a submodule either", async ({ box }) => {
    const repo = box.repo('repo');
    box.git(repo, 'submodule', 'add', box.repo('library'), 'sub');
    box.commit(repo);
    const trap = box.script('trap', 'touch "$SANDBOX/ran"; cat');
    for (const [directory, name] of [
      [repo, 'outer'],
      [`${repo}/sub`, 'in.ner'],
    ]) {
      const gitDir = box.git(directory, 'rev-parse', '--absolute-git-dir');
      box.write(`${gitDir}/info/attributes`, `* filter=${name}\n`);
      box.write(
        `${gitDir}/included`,
        `[filter "${name}"]\nclean = ${trap}\nrequired = true\n[core]\nfsmonitor = ${trap}\n`,
      );
      box.git(directory, 'config', 'include.path', 'included');
      box.write(`${directory}/file.txt`, box.read(`${directory}/file.txt`).toUpperCase());
    }
    expect(await box.get('git.unstaged', repo)).toBe('2');
    expect(box.read('ran')).toBeUndefined();
    await box.run('git', ['-c', 'core.fsmonitor=', 'status'], { cwd: repo });
    expect(box.read('ran')).toBe('');
  });
});

describe('the hook', () => {
  const install = (box, cwd, action = 'install') => box.statusd(['hook', action], { cwd });

  test.for([
    ['a shell script', '#!/bin/sh\nset -e\necho "$3" >> "$SANDBOX/theirs"\nexit 0\n'],
    [
      'a Node script',
      `#!/usr/bin/env node\nrequire('fs').appendFileSync(process.env.SANDBOX + '/theirs', process.argv[4] + '\\n');\n`,
    ],
  ])('keeps %s working, can be repeated, and is undone exactly', async ([, content], { box }) => {
    const repo = box.repo('repo');
    const hook = box.write('repo/.git/hooks/post-checkout', content, 0o755);
    const listing = fs.readdirSync(`${repo}/.git/hooks`);
    await install(box, repo);
    const once = box.read(hook);
    await install(box, repo);
    expect(box.read(hook)).toBe(once);
    box.git(repo, 'switch', '-c', 'next');
    expect(box.read('theirs')).toBe('1\n');
    await install(box, repo, 'uninstall');
    expect([box.read(hook), fs.readdirSync(`${repo}/.git/hooks`)]).toEqual([content, listing]);
  });

  test('installed from a worktree, it neither starts a daemon nor fails with statusd gone', async ({
    box,
  }) => {
    const repo = box.repo('repo');
    box.git(repo, 'worktree', 'add', '../tree');
    await install(box, box.path('tree'));
    box.git(repo, 'switch', '-c', 'one');
    await soon(() => box.processes()).toEqual([]);
    const hook = 'repo/.git/hooks/post-checkout';
    box.write(hook, box.read(hook).replace('statusd.js', 'removed'), 0o755);
    expect(await box.run('git', ['switch', '-qc', 'two'], { cwd: repo })).toMatchObject({
      status: 0,
      stderr: '',
    });
    await install(box, repo, 'uninstall');
    expect(box.read(hook)).toBeUndefined();
  });

  test("with husky's hooksPath it changes nothing and prints the line; updates arrive anyway", async ({
    box,
  }) => {
    const repo = box.repo('repo');
    box.mkdir('repo/.husky/_');
    box.git(repo, 'config', 'core.hooksPath', '.husky/_');
    expect((await install(box, repo)).stdout).toMatch(/nothing was changed[^]*refresh/);
    expect([fs.readdirSync(`${repo}/.husky/_`), box.read('repo/.git/hooks/post-checkout')]).toEqual(
      [[], undefined],
    );
    expect(await box.get('git.branch', repo)).toBe('main');
    box.git(repo, 'switch', '-c', 'next');
    await soon(() => box.get('git.branch', repo)).toBe('next');
  });
});
