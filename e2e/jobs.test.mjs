// Adopting `#()` jobs, compared with what tmux draws for the same jobs.
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { ADOPT, jobsOf, treatments } from './support/jobs.mjs';
import { Sandbox } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, needs, shows, soon, test, until } from './support/test.mjs';

/** A `whoami` whose text a test can change. Returns a function that counts its runs. */
function countingWhoami(box) {
  box.script('bin/whoami', 'echo run >>"$HOME/runs"; cat "$HOME/name"');
  box.write('home/name', 'one\n');
  return () => box.lines('home/runs').length;
}

const WORDS = [
  ...[
    'a',
    "'é b'",
    "'#[fg=red]'",
    "'#[bg=colour4,bold]'",
    "'#[default]'",
    '5%%',
    "'####'",
    '"$CITY"',
  ],
  ...[
    '#S',
    '#I',
    '#{b:pane_current_path}',
    '#{@mine}',
    '"${PWD####*/}"',
    '"$TERM"',
    '"$(echo in)"',
  ],
];
const generated = fc
  .tuple(
    fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 3 }),
    fc.constantFrom('', '; exit 1', ' | tr a b', '; echo error >&2', '; printf last'),
    fc.constantFrom('JOB', 'JOB', '#{?session_name,JOB,}'),
  )
  .map(([words, end, around]) => around.replace('JOB', () => `#(echo ${words.join(' ')}${end})`));

/** A server with four status lines, and a client in each of two sessions. Returns their cells. */
async function showing(box, lines) {
  box.server('', {
    start: false,
    cwd: box.mkdir('first'),
    conf: 'set -g status 4\nset -g @mine own',
  });
  box.tmux(
    'set-environment',
    '-g',
    'CITY',
    'São "P" $5',
    ';',
    'new',
    '-ds',
    'other',
    '-c',
    box.mkdir('second'),
  );
  lines.forEach((line, row) => box.tmux('set', '-g', `status-format[${row}]`, line));
  const clients = [
    await box.attach(undefined, { cols: 250 }),
    await box.attach(['attach', '-t', 'other'], { cols: 250 }),
  ];
  return () => clients.map((client) => [16, 17, 18, 19].map((row) => client.cells(row)));
}

test('generated jobs draw the same cells as in plain tmux, for each client', async ({
  box,
  onTestFinished,
}) => {
  const jobs = fc.sample(generated, 36);
  const lines = [0, 1, 2, 3].map((row) => jobs.slice(9 * row, 9 * row + 9).join('|'));
  const plain = new Sandbox();
  onTestFinished(() => plain.destroy());
  const [theirs, ours] = [await showing(plain, lines), await showing(box, lines)];

  box.config('adopt = true');
  await box.statusd(['start']);
  const adopted = (await treatments(box)).filter((one) => one === 'on-change').length;
  expect(adopted).toBeGreaterThan(20);
  const formats = () => box.tmux('show', '-gv', 'status-format').replaceAll('\\$', '$');
  await soon(() => new Set(formats().match(/@statusd_job_\w+/g)).size).toBe(adopted);
  const textOf = (cells) =>
    cells
      .flat(2)
      .map(({ text }) => text)
      .join('');
  await until(() => /\w/.test(textOf(theirs())));
  await soon(() =>
    isDeepStrictEqual(ours(), theirs()) ? [] : [ours(), theirs()].map(textOf),
  ).toEqual([]);

  await box.statusd(['stop']);
  expect(formats()).toBe(lines.join('\n'));
});

test("a git job follows each pane's repository at once, and a job with a side effect is left alone", async ({
  box,
}) => {
  const [one, two] = [box.repo('one', { branch: 'a#b' }), box.repo('my two', { branch: 'second' })];
  const kept = '#(echo x >>~/ran; echo kept)';
  const format = `#(cd "#{pane_current_path}" && git branch --show-current | tr a-z A-Z) ${kept}`;
  box.server(format, { cwd: one, conf: `${ADOPT}\nset -g status-interval 0` });
  const client = await box.attach();
  await soon(() => jobsOf(box)).toMatchObject([
    { treatment: 'on-change', reason: 'runs when the repository changes' },
    {
      treatment: 'tmux',
      reason: 'it writes to a file',
      replacement: expect.stringContaining('[script]'),
    },
  ]);
  await soon(() => box.drawnRight().match(/#\(.*\)/)[0]).toBe(kept);
  await shows(client, 'A#B kept');
  box.git(one, 'switch', '-c', 'topic');
  await shows(client, 'TOPIC kept');
  box.tmux('new-window', '-c', two);
  await shows(client, 'SECOND kept');
  box.git(one, 'switch', '-c', 'later');
  box.tmux('last-window');
  await shows(client, 'LATER kept');
  expect((await box.statusd(['jobs'])).stdout).toMatch(
    /on-change.*repository[^]*\n1 of 2 jobs no longer fork.\n$/,
  );

  const line = box.drawnRight();
  for (let reloads = 0; reloads < 2; reloads++) {
    box.tmux('source-file', box.path('tmux.conf'));
    await soon(() => box.drawnRight()).toBe(line);
  }
  await until(() => box.pids(/statusd(.js)? start/).length === 0);

  // tmux does not run a hidden pane's job, so neither may statusd.
  box.tmux('new-window', '-d', '-c', box.mkdir('$(touch injected)'));
  box.git(one, 'switch', '-c', 'last');
  await shows(client, 'LAST kept');
  expect([box.read('one/injected'), (await statusOf(box)).failures]).toEqual([undefined, []]);
});

test('a job runs once for all clients, and is handed back for good if its text changes unseen', async ({
  box,
}) => {
  const runs = countingWhoami(box);
  box.server('#(whoami)', { conf: `${ADOPT}\nset -g status-interval 1` });
  await soon(() => box.drawnRight()).not.toContain('#(');
  const clients = [await box.attach(), await box.attach()];
  for (const client of clients) await shows(client, 'one');
  box.write('home/name', 'two\n');
  await shows(clients[1], 'two');
  expect(runs()).toBe(2);
  await soon(() => box.drawnRight()).toBe('[#(whoami)]');

  await box.statusd(['restart']);
  expect(await jobsOf(box)).toMatchObject([
    { treatment: 'tmux', reason: expect.stringMatching(/^handed back: its text changed/) },
  ]);
  await box.statusd(['jobs', '--retry']);
  await soon(() => box.drawnRight()).not.toContain('#(');
});

test('meters are read without a process, and a pipeline that shows something else stays', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const jobs = [
    'cut -d" " -f3 /proc/loadavg',
    'free -m | grep Mem | tr -s " " | cut -d" " -f2',
    'date -u +%%Y | tr -d "\\n"',
    'top -bn1 | grep "Mem :" | tr -s " " | cut -d" " -f4',
  ];
  box.server(jobs.map((job) => `#(${job})`).join(' '), { start: false });
  const client = await box.attach();
  await shows(client, /^\[\d+\.\d\d \d+ 20\d\d [\d.]+\]$/);
  const [, total] = client.status().split(' ');
  box.config('adopt = true');
  await box.statusd(['start']);
  expect(await treatments(box)).toEqual(['built-in', 'built-in', 'built-in', 'tmux']);
  await soon(() => box.drawnRight().match(/#\(/g).length).toBe(1);
  await shows(client, new RegExp(`^\\[\\d+\\.\\d\\d ${total} 20\\d\\d [\\d.]+\\]$`));
});

test('an edited script, a changed option and a newly installed program are noticed', async ({
  box,
}) => {
  box.script('home/label', 'echo "$(tmux show -gqv @label)1"');
  box.server('#(~/label)|#(later)', {
    conf: `${ADOPT}\nset -g status-interval 0\nset -g @label a`,
  });
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  await shows(client, 'a1|');
  box.tmux('set', '-g', '@label', 'b');
  client.type('\r');
  await shows(client, 'b1|');
  box.script('home/label', 'echo edited');
  box.script('bin/later', 'touch ~/ran; echo installed');
  await soon(() => treatments(box)).toEqual(['on-change', 'tmux']);
  // tmux does not run a job twice in one second, and with no interval it needs a reason to try again.
  await soon(() => (box.tmux('refresh-client'), client.status())).toBe('[edited|installed]');
});

test("a job among a theme's parts is adopted, and stop gives the user's own line back", async ({
  box,
}) => {
  const conf = `${ADOPT}\nset -g @statusd-theme nord\nset -g @statusd-right '#(uname) time'`;
  box.server('#(whoami)', { conf });
  const client = await box.attach();
  await soon(() => jobsOf(box)).toMatchObject([{ command: 'uname', treatment: 'on-change' }]);
  const formats = () =>
    box.tmux('show', '-g').replace(/^(@statusd(-|_replaced)|status-right).*/gm, '');
  await soon(formats).not.toContain('#(');
  await shows(client, /(Linux|Darwin) .*\d\d:\d\d/);
  await box.statusd(['stop']);
  await shows(client, /^\[\w+\]$/);
  expect(box.tmux('show', '-g')).not.toContain('@statusd_');
});

test('a plugin that puts back a saved status-right gets its job drawn', async ({ box }) => {
  countingWhoami(box);
  box.server('#(whoami)', { conf: ADOPT });
  const client = await box.attach();
  await soon(() => box.drawnRight()).not.toContain('#(');
  const saved = box.option('status-right');
  expect(saved).toBe('[#(whoami)]');
  box.tmux('set', '-g', 'status-right', '[busy]');
  await shows(client, 'busy');
  await soon(() => jobsOf(box)).toEqual([]);
  box.tmux('set', '-g', 'status-right', saved);
  await soon(() => box.drawnRight()).not.toContain('#(');
  await shows(client, 'one');
  await box.statusd(['stop']);
  expect(box.option('status-right')).toBe(saved);
});

test('a plugin that adds its job unless status-right has it adds it once', async ({ box }) => {
  const plugin = box.script(
    'plugin',
    `case $(tmux show -gv status-right) in *'#(whoami)'*) ;; *) tmux set -ga status-right '#(whoami)' ;; esac`,
  );
  const reload = box.write('reload.conf', `run-shell ${plugin}\nrun-shell 'statusd start'\n`);
  box.server('', { conf: ADOPT });
  await box.attach();
  for (let reloads = 0; reloads < 4; reloads++) {
    await box.run('tmux', ['-S', box.socket, 'source-file', reload]);
    await soon(() => box.drawnRight()).toMatch(/^\[\]#\{@statusd_job_\w+\}$/);
  }
  expect(box.option('status-right')).toBe('[]#(whoami)');
});

test("a session's own status-right is adopted too, and stays its own", async ({ box }) => {
  countingWhoami(box);
  box.server('all #(whoami)', { conf: ADOPT });
  box.tmux('new', '-ds', 'other', ';', 'set', '-t', 'other', 'status-right', '[own #(whoami)]');
  const clients = [await box.attach(), await box.attach(['attach', '-t', 'other'])];
  await soon(() => box.option('@statusd_copy_status-right', 'other:')).toMatch(/^\[own #\{/);
  await shows(clients[0], 'all one');
  await shows(clients[1], 'own one');
});

test.for([
  ['a folder on PATH', 'absent', /cannot look for absent in .*loop/],
  ['a file that it reads', 'cat ~/loop/file', /ELOOP/],
])(
  'a job stays with tmux if %s cannot be read, and the others are adopted',
  async ([, job, reason], { box }) => {
    // Unlike a folder's mode, a link to itself also stops root.
    fs.symlinkSync('loop', box.path('home/loop'));
    box.env.PATH += `:${box.path('home/loop')}`;
    box.server(`#(${job})#(uname)`, { conf: ADOPT });
    const client = await box.attach();
    await soon(() => jobsOf(box)).toMatchObject([
      { treatment: 'tmux', reason: expect.stringMatching(reason) },
      { treatment: 'on-change' },
    ]);
    await shows(client, /^\[(Linux|Darwin)\]$/);
    expect((await statusOf(box)).failures).toEqual([]);
  },
);
