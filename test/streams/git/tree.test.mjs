import fs from 'node:fs';
import { which } from '../../../e2e/support/sandbox.mjs';
import { Clock } from '../../../streams/system/clock';
import { Watcher } from '../../../streams/system/watcher';
import { trueCounts } from '../../support/git-truth.mjs';
import { expect, harness, needs, soon, test } from '../../support/harness.mjs';

async function follow(box, replace) {
  const repo = box.repo('repo');
  box.commit(repo, {
    '.gitignore': '*.log\nbuild/',
    ...Object.fromEntries([...'abcdefghij'].map((name) => [`${name}/file`, name])),
  });
  box.script('bin/git', `echo "$*" >> "$SANDBOX/git.log"\nexec ${which('git')} "$@"`);
  const { follow, runtime } = harness(box, { replace });
  const samples = follow('git', { place: repo, fields: ['dirty'] });
  await samples.settled();
  fs.rmSync(box.path('git.log'));
  const agrees = () => soon(() => samples.at(-1).values).toEqual(trueCounts(box, repo));
  return { repo, samples, agrees, watcher: runtime.system.watcher };
}

test('an edit asks git about that file alone, and an ignored one is asked about once', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const { repo, agrees, watcher } = await follow(box);
  const watches = watcher.count;
  for (const [index, name] of [...'abc'].entries()) {
    for (const path of ['d/app.log', `build/${name}/file`]) {
      box.mkdir(`${repo}/build/${name}`);
      fs.appendFileSync(`${repo}/${path}`, 'more');
    }
    fs.appendFileSync(`${repo}/${name}/file`, 'more');
    await agrees();
    if (index === 0) box.write('git.log', '');
  }
  expect([...new Set(box.lines('git.log').map((line) => line.split(' -- ')[1]))]).toEqual([
    ':(literal)b/file',
    ':(literal)c/file',
  ]);
  expect(watcher.count).toBe(watches);
});

test('more events than the kernel queues end in the right count, and in watches that work', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const { repo, agrees } = await follow(box);
  for (let i = 0; i < 18_000; i++) fs.appendFileSync(`${repo}/a/${i % 2}`, 'x');
  fs.renameSync(`${repo}/b`, `${repo}/moved`);
  box.write(`${repo}/b/file`, 'b');
  await agrees();
  box.write(`${repo}/b/file`, 'edited');
  await agrees();
});

const runsOut = (path, ...rest) => {
  if (path.endsWith('/repo/f')) throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  return fs.watch(path, ...rest);
};

test.for([
  ['is past its share', fs.watch, 20, /limit of 10 watches/],
  ["meets the system's limit", runsOut, 1000, /ran out/],
])(
  'a tree that %s keeps no watch, is counted in turns, and says so',
  async ([, watch, limit, words], { box, skip }) => {
    needs(skip, 'linux');
    const opened = new Set();
    const counting = (path, ...rest) => {
      const one = watch(path, ...rest).on('close', () => opened.delete(path));
      opened.add(path);
      return one;
    };
    const { repo, agrees, samples } = await follow(box, {
      watcher: new Watcher(
        new Clock(),
        () => {},
        counting,
        () => limit,
      ),
    });
    expect(samples.at(-1).notes).toEqual([expect.stringMatching(words)]);
    box.write(`${repo}/j/file`, 'edited');
    await agrees();
    expect(opened).not.toContain(`${repo}/a`);
  },
);

test("a change of the user's own git config applies at once", async ({ box }) => {
  const { repo, samples } = await follow(box);
  box.write(`${repo}/junk`, '');
  await soon(() => samples.at(-1).values.untracked).toBe(1);
  box.git(repo, 'config', '--global', 'core.excludesFile', box.write('ignored', 'junk'));
  await soon(() => samples.at(-1).values.untracked).toBe(0);
});
