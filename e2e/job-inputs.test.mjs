// An adopted job stays right, keeps its side effects, and starts no more processes than under tmux.
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import fc from 'fast-check';
import { scripts } from './support/job-scripts.mjs';
import { ADOPT, treatments } from './support/jobs.mjs';
import { Sandbox, which } from './support/sandbox.mjs';
import { records } from './support/socket.mjs';
import { expect, needs, shows, soon, test, until } from './support/test.mjs';

const every = (seconds) => `${ADOPT}\nset -g status-interval ${seconds}`;

async function adopted(box, format, options) {
  box.server(format, options);
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  return client;
}

/** Puts a git first on PATH that lists its runs. */
function countingGit(box) {
  fs.rmSync(box.path('bin/git'));
  box.script('bin/git', `echo "$*" >>${box.path('gits')}; exec ${which('git')} "$@"`);
  return () => box.lines('gits');
}

test('generated scripts show the same text and have the same side effects as in plain tmux', async ({
  box,
  onTestFinished,
}) => {
  const plain = new Sandbox();
  onTestFinished(() => plain.destroy());
  const generated = fc.sample(scripts, 16);
  const FILES = ['one', 'two', 'dir/one', '../start/one'];
  const writeAll = (one, name, text) =>
    generated.forEach((_, i) => one.write(`job${i}/home/${name}`, `${text}\n`));

  async function start(one, conf) {
    for (const name of FILES) writeAll(one, name, `${name} 1`);
    const jobs = generated.map(({ shell, body }, i) => {
      const script = one.write(
        `job${i}/run`,
        `#!/bin/${shell}\nHOME=${one.path(`job${i}/home`)}\ncd ~/../start\n${body}\n`,
        0o755,
      );
      return `#(${script})`;
    });
    one.server(jobs.join('|'), { conf: `${conf}\nset -g status-right-length 400` });
    return one.attach(undefined, { cols: 400 });
  }
  const [theirs, ours] = [
    await start(plain, 'set -g status-interval 1'),
    await start(box, every(1)),
  ];
  const kinds = await treatments(box);
  expect(new Set(kinds)).toEqual(new Set(['on-change', 'tmux']));

  for (const [round, name] of FILES.entries()) {
    for (const one of [plain, box]) {
      writeAll(one, name, `new ${round}`);
      generated.forEach((_, i) => fs.rmSync(one.path(`job${i}/home/log`), { force: true }));
    }
    const logs = (one) => generated.map((_, i) => one.read(`job${i}/home/log`) !== undefined);
    await until(() => theirs.status().includes(`new ${round}`) || logs(plain).includes(true));
    await soon(
      () =>
        [ours.status(), logs(box)].join() === [theirs.status(), logs(plain)].join() || [
          ours.status(),
          theirs.status(),
        ],
    ).toBe(true);
  }
  expect(await treatments(box)).toEqual(kinds);
});

test('saving files runs a git job no sooner than the interval, and statusd runs no git of its own', async ({
  box,
}) => {
  const repo = box.repo('project');
  const gits = countingGit(box);
  const job = '#(cd #{pane_current_path}; git branch --show-current; git status --short | wc -l)';
  box.write('tick', '0');
  box.server(`${job} #(cat ${box.path('tick')})`, { cwd: repo, conf: every(600) });
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  await shows(client, /^\[ *0 0\]$/);
  const before = gits().length;
  for (let save = 1; save <= 5; save++) {
    box.write(`project/new${save}`, '');
    box.write('tick', `${save}`);
    await shows(client, new RegExp(` ${save}\\]$`));
  }
  expect(gits()).toHaveLength(before);
  box.git(repo, 'switch', '-c', 'topic');
  await shows(client, /^\[ *5 5\]$/);
  expect(new Set(gits())).toEqual(new Set(['branch --show-current', 'status --short']));
});

test('a git job follows a fetch, a new branch, and an edit in a new or an ignored but tracked folder', async ({
  box,
}) => {
  const origin = box.repo('origin');
  box.git('.', 'clone', origin, 'clone');
  const repo = box.path('clone');
  box.write('clone/build/kept', '1');
  box.git(repo, 'add', '-f', 'build');
  box.commit(repo, { '.gitignore': 'build\ncache\n' });
  box.write('clone/cache/deep/file', '');
  const count = (command) => `#(git ${command} | wc -l | tr -d " ")`;
  const format = `#(git rev-list --count HEAD..origin/main) ${count('branch')} ${count('status -s -uall')}`;
  const client = await adopted(box, format, { cwd: repo, conf: every(1) });
  await shows(client, '0 1 0');
  box.commit(origin);
  box.git(repo, 'fetch');
  await shows(client, '1 1 0');
  box.git(repo, 'branch', 'some/other');
  await shows(client, '1 2 0');
  fs.appendFileSync(box.path('clone/build/kept'), '2');
  await shows(client, '1 2 1');
  box.write('clone/a/b/one', '');
  await shows(client, '1 2 2');
  box.write('clone/a/b/two', '');
  await shows(client, '1 2 3');
  box.write('clone/.gitignore', 'build\n');
  await shows(client, '1 2 5');
  box.write('clone/cache/deep/more', '');
  await shows(client, '1 2 6');
  expect(await treatments(box)).toEqual(['on-change', 'on-change', 'on-change']);
});

test('a changing file does not make tmux rerun a job that stays', async ({ box }) => {
  box.write('home/value', '0');
  box.server('#(cat ~/value)#(echo >>~/runs)', { conf: every(600) });
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(cat');
  await shows(client, '0');
  const seen = await records(box);
  const write = async (value) => {
    box.write('home/value', value);
    await until(() =>
      seen().some(
        ({ option, value: text }) => option?.startsWith('@statusd_job') && text === value,
      ),
    );
  };
  // tmux runs a job at most once a second, so each write is in another second.
  const nextSecond = (now = Math.floor(Date.now() / 1000)) =>
    until(() => Date.now() >= 1000 * (now + 1));
  await nextSecond();
  const before = box.lines('home/runs').length;
  for (const value of ['1', '2', '3']) await write(value).then(() => nextSecond());
  expect(box.lines('home/runs')).toHaveLength(before);
});

test("each session gets its own option's text, and a job's questions to tmux are followed", async ({
  box,
}) => {
  box.script('home/label', 'echo "$(tmux show -qv @label)/$CITY"');
  const format =
    '#(echo #{@project}) #(~/label) #(tmux ls | wc -l | tr -d " ") #(tmux show -gv @all)';
  const client = await adopted(box, format, {
    conf: `${every(1)}\nset -g @project one\nset -g @all a`,
  });
  await shows(client, 'one / 1 a');
  box.tmux(
    'set',
    '-t',
    'main',
    '@label',
    'own',
    ';',
    'set',
    '-g',
    '@all',
    'b',
    ';',
    'setenv',
    '-g',
    'CITY',
    'Oslo',
  );
  await shows(client, 'one own/Oslo 1 b');
  box.tmux('new', '-ds', 'other', ';', 'set', '-t', 'other', '@project', 'two');
  await shows(await box.attach(['attach', '-t', 'other']), /^\[two .* 2 b\]$/);
  await shows(client, /^\[one .* 2 b\]$/);
  expect(await treatments(box)).toEqual(['on-change', 'on-change', 'on-change', 'built-in']);
});

test('a question with no target is answered for the window that is current now', async ({
  box,
}) => {
  const format = '#(tmux display -p "##W") #(tmux list-panes | wc -l | tr -d " ")';
  const client = await adopted(box, format, { conf: every(1) });
  box.tmux('new-window', '-n', 'second', ';', 'split-window');
  await shows(client, 'second 2');
  expect(await treatments(box)).toEqual(['built-in', 'on-change']);
});

test("a git job follows the files that git's config names, also outside a repository", async ({
  box,
}) => {
  box.write(
    'home/.gitconfig',
    `${box.read('home/.gitconfig')}[core]\nexcludesFile = ~/ignored\n[include]\npath = more\n`,
  );
  const repo = box.repo('project');
  box.write('project/new', '');
  const format = '#(git status -s | wc -l | tr -d " ") #(cd; git config my.key)';
  const client = await adopted(box, format, { cwd: repo, conf: every(1) });
  await shows(client, '1 ');
  box.write('home/ignored', 'new\n');
  box.write('home/more', '[my]\nkey = set\n');
  await shows(client, '0 set');
  expect(await treatments(box)).toEqual(['on-change', 'on-change']);
});

test('a job in a branch of a condition runs only while that branch is drawn', async ({ box }) => {
  const repo = box.repo('project');
  const gits = countingGit(box);
  const format = '#{?@on,#(git symbolic-ref --short HEAD),}/#(git branch --show-current)';
  box.server(format, { cwd: repo, conf: every(1) });
  const client = await box.attach();
  const hidden = () => gits().filter((one) => one.startsWith('symbolic-ref')).length;
  await soon(() => treatments(box)).toEqual(['on-change', 'on-change']);
  box.git(repo, 'switch', '-c', 'a');
  await shows(client, '/a');
  expect(hidden()).toBe(0);
  box.tmux('set', '-g', '@on', '1');
  await soon(() => box.drawnRight()).not.toContain('#(');
  await shows(client, 'a/a');
  box.tmux('set', '-g', '@on', '0', ';', 'new-window', '-d');
  await shows(client, '/a');
  await box.statusd(['jobs']);
  const before = hidden();
  box.git(repo, 'switch', '-c', 'b');
  await shows(client, '/b');
  expect(hidden()).toBe(before);
});

test.for([
  ['Copy (2)', Buffer.from('Copy (2)')],
  ['not UTF-8', Buffer.from([0x63, 0xe9])],
])(
  "a job goes back to tmux only for as long as the directory's name is %s",
  async ([, name], { box, skip }) => {
    needs(skip, 'linux');
    const [repo, odd] = [
      box.repo('project', { branch: 'plain' }),
      box.repo('odd', { branch: 'odd' }),
    ];
    const path = Buffer.concat([Buffer.from(`${box.mkdir('in')}/`), name]);
    fs.renameSync(odd, path);
    const client = await adopted(box, '#(cd #{pane_current_path}; git branch --show-current)', {
      cwd: repo,
      conf: every(1),
    });
    await shows(client, 'plain');
    client.type('cd ../in/*\r');
    await soon(() => treatments(box)).toEqual(['tmux']);
    if (name.length === 2) await shows(client, 'odd');
    client.type(`cd ${repo}\r`);
    await soon(() => treatments(box)).toEqual(['on-change']);
    await shows(client, 'plain');
    fs.renameSync(path, odd);
  },
);

test('slow scripts do not hold up an adopted job', async ({ box }) => {
  const slow = [1, 2, 3, 4].map(
    (i) => `[script.s${i}]\ncommand = "touch ~/s${i}; sleep 100"\ntimeout = "100s"\n`,
  );
  box.config(slow.join(''));
  box.write('home/value', 'a');
  const client = await adopted(box, '#(head ~/value)#{@s1}#{@s2}#{@s3}#{@s4}', { conf: every(1) });
  await until(() => [1, 2, 3, 4].every((i) => box.read(`home/s${i}`) !== undefined));
  box.write('home/value', 'b');
  await shows(client, 'b');
});

test("tmux-cpu's script counts the time spent waiting for a disk, as iostat does", async ({
  box,
}) => {
  box.sysroot({ 'proc/stat': 'cpu  0 0 0 0 0' });
  box.script('bin/iostat', '');
  const script = box.script('tmux-cpu/scripts/cpu_percentage.sh', 'echo 0.0%');
  const client = await adopted(box, `#(${script})`, { conf: every(1) });
  await shows(client, '0.0%');
  box.sysroot({ 'proc/stat': 'cpu  10 0 0 30 60' });
  await shows(client, '70.0%');
});

test('without iostat, it adds up the processes, as that script does with ps', async ({ box }) => {
  // 30 s of CPU time in the 100 s since it started.
  const stat = '7 (a) S 1 7 7 0 0 0 0 0 0 0 2000 1000 0 0 20 0 1 0 5000 0 0';
  box.sysroot({ 'proc/stat': 'cpu  0 0 0 0 0', 'proc/uptime': '150', 'proc/7/stat': stat });
  box.env.PATH = box.path('bin');
  fs.symlinkSync('/bin/sh', box.path('bin/sh'));
  const script = box.script('tmux-cpu/scripts/cpu_percentage.sh', 'echo 0.0% # ps aux');
  const client = await adopted(box, `#(${script})`, { conf: every(1) });
  await shows(client, `${(30 / availableParallelism()).toFixed(1)}%`);
});

test("tmux2k's session script, which prints a format, is adopted", async ({ box }) => {
  const script = box.script('tmux2k/plugins/session.sh', 'echo "S #S"');
  const client = await adopted(box, `#(${script})`, {
    conf: `${every(1)}\nset -g @tmux2k-session-icon S`,
  });
  await shows(client, 'S main');
});
