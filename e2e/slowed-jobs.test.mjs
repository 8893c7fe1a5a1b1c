// With `adopt = "all"`, statusd runs the remaining jobs itself.
import fs from 'node:fs';
import { jobsOf, treatments } from './support/jobs.mjs';
import { CLI } from './support/sandbox.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const all = (seconds) => `set -g @statusd-adopt all\nset -g status-interval ${seconds}`;

async function slowed(box, format, options) {
  box.server(format, options);
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  return client;
}

test('a job runs once for all clients, less and less often, and at once after a switch of branch or pane', async ({
  box,
}) => {
  const repo = box.repo('project');
  box.script('home/job', 'date +%s >>~/runs; cat ~/value');
  box.write('home/value', 'a');
  const client = await slowed(box, '#(~/job)', { cwd: repo, conf: all(1) });
  await shows(await box.attach(), 'a');
  const gaps = () => box.lines('home/runs').map((at, i, runs) => at - (runs[i - 1] ?? at));
  await soon(() => gaps().at(-1)).toBeGreaterThanOrEqual(4);

  // The next run would be 8 s away.
  for (const [value, change] of Object.entries({
    b: () => box.git(repo, 'switch', '-c', 'topic'),
    c: () => box.tmux('new-window'),
  })) {
    box.write('home/value', value);
    change();
    await shows(client, value);
  }
  const [job] = await jobsOf(box);
  expect(job).toMatchObject({ treatment: 'slowed', runs: expect.any(Number) });
  expect(job.runs).toBeGreaterThan(3);
  expect((await box.statusd(['jobs'])).stdout).toMatch(
    /RUNS +CPU[^]*slowed +\d+ [^]*1 more runs less often/,
  );
});

test('formats in its output are expanded, and a job in it does not run', async ({ box }) => {
  box.script('home/job', `touch ~/ran; echo '#S 5%H #{?pid,yes,no} ##a#(touch ~/injected)'`);
  await shows(await slowed(box, '#(~/job)', { conf: all(1) }), 'main 5%H yes #a');
  await box.statusd(['jobs']);
  expect(box.read('home/injected')).toBeUndefined();
});

test('a job that turns out to keep running shows each line, outlasts a reload, and ends with statusd', async ({
  box,
}) => {
  await box.run('mkfifo', [box.path('home/pipe')]);
  box.script('home/stream', 'while [ -e ~/go ]; do cat ~/pipe; done');
  const client = await slowed(box, '#(~/stream)', { conf: all(1) });
  box.write('home/go', '');
  const say = (line) =>
    box.run('sh', ['-c', `echo ${line} >~/pipe`]).then(() => shows(client, line));
  await say('one');
  const pids = box.pids(/home\/stream$/);
  await box.statusd(['start']);
  await box.statusd(['jobs']);
  await say('two');
  expect(box.pids(/home\/stream$/)).toEqual(pids);
  await box.statusd(['stop']);
  await soon(() => box.pids(/home\/stream$/)).not.toContain(pids[0]);
});

test('a run that is under way when statusd stops finishes its work', async ({ box }) => {
  await box.run('mkfifo', [box.path('home/pipe')]);
  box.script(
    'home/job',
    '[ -e ~/go ] && mkdir ~/lock && cat ~/pipe >/dev/null && rm ~/go && rmdir ~/lock',
  );
  await slowed(box, '#(~/job; true)', { conf: all(1) });
  box.write('home/go', '');
  const isLocked = () => fs.existsSync(box.path('home/lock'));
  await until(isLocked);
  await box.statusd(['stop']);
  box.run('sh', ['-c', 'echo >~/pipe']);
  await soon(isLocked).toBe(false);
});

test('jobs go back to tmux only while two attached sessions in different directories share windows', async ({
  box,
}) => {
  await slowed(box, '#(touch ~/ran)', { conf: all(1) });
  box.tmux('new', '-ds', 'twin', '-t', 'main', '-c', box.mkdir('elsewhere'));
  const twin = await box.attach(['attach', '-t', 'twin']);
  await soon(() => treatments(box)).toEqual(['tmux']);
  await twin.detach();
  await soon(() => treatments(box)).toEqual(['slowed']);
});

test("a job in a pane's border runs only for the panes that draw it", async ({ box }) => {
  const format = '#{?pane_active,#(echo #D >>~/panes),}';
  box.server('', {
    conf: `${all(1)}\nset -g pane-border-status top\nset -g pane-border-format '${format}'`,
  });
  box.tmux('split-window');
  await box.attach();
  await soon(() => box.tmux('show', '-gwv', 'pane-border-format')).not.toContain('#(');
  await soon(async () => (await jobsOf(box))[0].runs).toBeGreaterThan(1);
  expect(new Set(box.lines('home/panes'))).toEqual(new Set(['%1']));
});

test('a job that tmux is already running for good stays with tmux, so that it does not run twice', async ({
  box,
}) => {
  box.server('#(echo on; sleep 1000)', { start: false, conf: all(1) });
  await shows(await box.attach(), 'on');
  await box.statusd(['start']);
  expect(await jobsOf(box)).toMatchObject([
    { treatment: 'tmux', reason: expect.stringMatching(/has not ended/) },
  ]);
});

test('tmux-continuum runs when its save is due, and the save goes on in the background', async ({
  box,
}) => {
  const job = box.script(
    'home/continuum_save.sh',
    `[ "$(date +%s)" -ge $(($(tmux show -gv @continuum-save-last-timestamp) + 60)) ] || exit
     tmux set -g @continuum-save-last-timestamp "$(date +%s)"
     { sleep 0.5; date +%s >>~/saves; } >/dev/null 2>&1 &`,
  );
  // By then the wait has grown to 8 s, and would end after 15 s.
  const due = Math.floor(Date.now() / 1000) + 10;
  const conf = `${all(1)}\nset -g @continuum-save-interval 1\nset -g @continuum-save-last-timestamp ${due - 60}`;
  await slowed(box, `#(${job})`, { conf });
  await until(() => box.lines('home/saves').length > 0);
  expect(Number(box.option('@continuum-save-last-timestamp')) - due).toBeLessThan(4);
});

test("a job that starts in each session's own directory gives each its own text", async ({
  box,
}) => {
  const client = await slowed(box, '#(touch ran; basename "$PWD")', {
    cwd: box.mkdir('first'),
    conf: all(1),
  });
  await shows(client, 'first');
  box.tmux(
    'new',
    '-ds',
    'other',
    '-c',
    box.mkdir('second'),
    ';',
    'new',
    '-ds',
    'unseen',
    '-c',
    box.mkdir('third'),
  );
  await shows(await box.attach(['attach', '-t', 'other']), 'second');
  await shows(client, 'first');
  expect(box.read('third/ran')).toBeUndefined();
});

test('a job whose certain treatment fails is slowed, and turning "all" off gives it back', async ({
  box,
}) => {
  box.write('home/value', 'a');
  const client = await slowed(box, '#(head ~/value)', { conf: all(1) });
  expect(await treatments(box)).toEqual(['on-change']);
  box.write('home/value', '#S');
  await shows(client, 'main');
  expect(await treatments(box)).toEqual(['slowed']);
  box.tmux('set', '-g', '@statusd-adopt', 'on');
  await soon(() => box.drawnRight()).toBe('[#(head ~/value)]');
});

test('setup --migrate offers it when a job stays, and a second run keeps it', async ({ box }) => {
  const path = box.write('home/.tmux.conf', `set -g status-right '#(touch ~/ran)'\n`);
  await box.attach(['new']);
  const setup = box.terminal(CLI, ['-S', box.socket, 'setup', '--migrate']);
  for (const question of ['Add it?', 'Turn that on?']) {
    await until(() => setup.text().includes(question));
    setup.type('y\r');
  }
  await setup.exited;
  expect(await treatments(box)).toEqual(['slowed']);
  await box.statusd(['setup', '--migrate', '--yes']);
  expect(box.read(path).match(/@statusd-adopt.*/g)).toEqual(['@statusd-adopt all']);
});
