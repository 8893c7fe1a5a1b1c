import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { onTestFinished } from 'vitest';
import { Clock } from '../../../streams/system/clock';
import { createFiles } from '../../../streams/system/files';
import { FsEvents } from '../../../streams/system/fs-events';
import { MountLanes } from '../../../streams/system/mount-lanes';
import { Watcher } from '../../../streams/system/watcher';
import { expect, harness, soon, test } from '../../support/harness.mjs';

/** A Mac, or else a BSD, on which every event is lost. */
function deaf(box, { isMac = true } = {}) {
  const open = new Map();
  const watch = (path, ...rest) => {
    const one = Object.assign(new EventEmitter(), { ref() {}, unref() {}, tell: rest.at(-1) });
    open.set(path, one);
    return Object.assign(one, { close: () => open.delete(path) });
  };
  const [clock, files] = [new Clock(), createFiles(new MountLanes())];
  const fsEvents = isMac ? new FsEvents(box.env.HOME, clock.scheduler, watch) : undefined;
  const watcher = new Watcher(clock, () => {}, watch, undefined, { files, fsEvents });
  function follow(kind, path) {
    const names = [];
    const subscription = watcher[kind](box.path(path)).subscribe((name) => names.push(name));
    onTestFinished(() => subscription.unsubscribe());
    return Object.assign(names, { stop: () => subscription.unsubscribe() });
  }
  const git = (place, fields) =>
    harness(box, { replace: { watcher } }).follow('git', { place, fields });
  return { open, follow, git };
}

test('one watch serves all of .git, and each user gets only its own events', async ({ box }) => {
  const { open, follow } = deaf(box);
  box.mkdir('repo/.git/refs/heads');
  const [heads, head] = [
    follow('directory', 'repo/.git/refs/heads'),
    follow('file', 'repo/.git/HEAD'),
  ];
  expect([...open.keys()]).toEqual([box.path('repo/.git')]);
  for (const name of ['index', 'refs/heads/a/b', 'HEAD', 'refs/heads/main']) {
    open.get(box.path('repo/.git')).tell('rename', name);
  }
  // A directory that is this new also gets a nameless event as its watch begins.
  const named = (names) => names.filter(Boolean);
  await soon(() => [named(heads), named(head)]).toEqual([['main'], ['HEAD']]);
});

test('the 20 watches that were last used stay open', ({ box }) => {
  const { open, follow } = deaf(box);
  for (let i = 0; i < 200; i++) follow('directory', box.mkdir(`${i}`)).stop();
  expect(open.size).toBe(21);
});

test('changes that were lost as another watch opened are found, and nothing else is', async ({
  box,
}) => {
  const { follow, git } = deaf(box);
  box.write('other/same', '');
  const repo = box.repo('repo');
  const [samples, same] = [git(repo), follow('file', 'other/same')];
  await samples.settled();
  same.length = 0;
  for (const [i, branch] of ['one', 'two'].entries()) {
    box.git(repo, 'switch', '-c', branch);
    box.write(`repo/${branch}`, '');
    follow('directory', box.mkdir(branch));
    await soon(() => samples.at(-1).values).toMatchObject({ branch, untracked: i + 1 });
  }
  expect([...same]).toEqual([]);
});

test('the home directory is polled and not watched, even as a repository', async ({ box }) => {
  const { open, follow, git } = deaf(box);
  const [config, samples] = [
    follow('file', 'home/.gitconfig'),
    git(box.repo('home'), ['unstaged']),
  ];
  expect((await samples.settled()).notes).toEqual([expect.stringContaining('~/Library')]);
  config.length = 0;
  fs.appendFileSync(box.path('home/.gitconfig'), '\n');
  await soon(() => [[...config], samples.at(-1).values.unstaged]).toEqual([['.gitconfig'], 1]);
  expect([...open.keys()]).toEqual([box.path('home/.git')]);
});

test('on a BSD, an edit in place is found by polling', async ({ box }) => {
  const { follow, git } = deaf(box, { isMac: false });
  const samples = git(box.repo('repo'), ['unstaged']);
  const names = follow('file', 'repo/file.txt');
  await samples.settled();
  names.length = 0;
  fs.appendFileSync(box.path('repo/file.txt'), 'more');
  await soon(() => [[...names], samples.at(-1).values.unstaged]).toEqual([['file.txt'], 1]);
});

test('a directory that appears just as the wait for it begins is watched', async ({ box }) => {
  const { open, follow } = deaf(box);
  follow('file', 'home/.config/statusd/config.toml');
  const folder = box.mkdir('home/.config/statusd');
  await soon(() => [...open.keys()]).toContain(folder);
});
