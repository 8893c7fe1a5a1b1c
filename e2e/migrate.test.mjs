import fs from 'node:fs';
import { CLI } from './support/sandbox.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const setup = (box, ...args) => box.statusd(['setup', ...args]);
const CONF = 'home/.tmux.conf';
const TOML = 'home/.config/statusd/config.toml';
const BARE = `set -g status-left ''\nset -g status-right-length 300\nset -g window-status-current-format ''\nset -g default-command 'exec sh'\n`;
const inDoubleQuotes = (text) => `"${text.replace(/["\\$]/g, '\\$&')}"`;

/** What `--print` says of each job, with no server. */
async function verdicts(box, jobs) {
  box.write(
    CONF,
    jobs.map((job) => `set -ga status-right ${inDoubleQuotes(`#(${job})`)}\n`).join(''),
  );
  const { stdout, stderr } = await setup(box, '--migrate', '--print');
  expect([stderr, box.processes()]).toEqual(['', []]);
  return stdout
    .match(/(?<=^ {4}-> ).*/gm)
    .map((line) =>
      line.replace(/, a \[script\].*/, ' script').replace(/, and still starts a process/, ''),
    );
}

test('each job gets what is proved to say the same', async ({ box }) => {
  box.env.TZ = 'Asia/Kolkata';
  box.env.STATUSD_PLATFORM = 'linux';
  const battery = 'sys/class/power_supply/BAT0';
  box.sysroot({
    'proc/loadavg': '1.50 0.25 3.00 1/100 1',
    [`${battery}/type`]: 'Battery',
    [`${battery}/capacity`]: 77,
  });
  box.script('bin/curl', 'echo 203.0.113.9');
  box.script(
    'bin/ifconfig',
    'case $1 in lo) echo "inet 127.0.0.1";; *) echo "inet 10.8.0.2";; esac',
  );
  box.script('bin/acpi', 'echo "Battery 0: Discharging, 77%, 01:00:00 remaining"');
  box.script('home/cpu-temp.sh', 'echo 45°C');
  box.script('bin/branch', 'here=$(cd "$(dirname "$0")" && pwd)\necho "$(git branch)"');
  box.script('home/notes.sh', '# no git here\ncd ~ && git status -s | wc -l');
  box.script('home/pane.sh', 'tmux display -p "#{pane_id}"');
  box.script('home/tmux-battery/scripts/battery_percentage.sh', 'echo 77%');
  const expected = {
    whoami: '#{@user_name}',
    'hostname -s': '#{host_short}',
    'basename #{pane_current_path}': '#{b:pane_current_path}',
    'date +%Z': '%Z',
    'date "+%%a, %%d"': '%a#, %d',
    'date -u +%%H:%%M': '#{@clock_utc}',
    'TZ=Asia/Tokyo date +%%H:%%M': '#{@clock_tokyo}',
    'date -u +%H:%M': expect.stringMatching(/^%H:%M \(this has always been local time/),
    'date -d tomorrow +%%a': '#{@date} script',
    'cd #{pane_current_path}; git branch --show-current 2>/dev/null': '#{@git_branch}',
    'git -C #{pane_current_path} branch --show-current | cut -c1-30': '#{@my_git} script',
    [`cut -d' ' -f1-3 ${box.path('sysroot/proc/loadavg')}`]: '#{@load}',
    [`cut -d' ' -f2 ${box.path('sysroot/proc/loadavg')}`]: '#{@cut} script',
    [`cat ${box.path('sysroot', battery)}/capacity`]: '#{@battery_percent}',
    'acpi | grep -o "[0-9]*%%"': '#{@battery_percent}%%',
    'acpi | cut -d" " -f3,4': '#{@acpi} script',
    '~/tmux-battery/scripts/battery_percentage.sh': '#{battery_percentage}',
    'curl -s ifconfig.me': '#{@curl} script',
    "ifconfig lo | awk '{print $2}'":
      process.platform === 'linux' ? '#{@network_ip_lo}' : expect.any(String),
    "ifconfig tun9 | awk '{print $2}'": expect.stringMatching(/ifconfig\} script/),
    '~/cpu-temp.sh': '#{@my_cpu_temp} script',
    '~/pane.sh': 'stays: it asks tmux about the pane or client',
    branch: 'stays: it depends on the folder that tmux was started in',
    'git log -1 --format=%%cd': 'stays: it depends on the folder that tmux was started in',
    '~/notes.sh': '#{@notes} script',
    'echo #S': 'stays: it takes values from tmux',
    'no-such-program': 'stays: its program was not found',
    'touch ~/ran': 'stays: it is there for what it does',
    '~/tmux-continuum/scripts/continuum_save.sh': 'stays: it is there for what it does',
  };
  const found = await verdicts(box, Object.keys(expected));
  expect(Object.fromEntries(Object.keys(expected).map((job, i) => [job, found[i]]))).toEqual(
    expected,
  );
  expect([box.read('home/ran'), box.read(TOML)]).toEqual([undefined, undefined]);
});

test('a known command that prints something else is not believed', async ({ box }) => {
  box.script('bin/whoami', 'echo nobody-at-all');
  expect(await verdicts(box, ['whoami'])).toEqual(['#{@whoami} script']);
});

function ownLine(box) {
  box.script('home/bin/count', 'echo run >> ~/runs; echo ignored; echo "#[bold]3 left"; exit 1');
  box.write(CONF, `${BARE}set -g status-interval 7\nsource ~/line.conf\n# caf\xe9`);
  box.write(
    'home/line.conf',
    `set -g status-right "<#(whoami) \\\n#($HOME/bin/count)"
     set -agF status-right ' ##(cd ##{pane_current_path}; git rev-parse --abbrev-ref HEAD)'
     set -ga status-right ' #(cat "#{pane_current_path}/file.txt")>'\n`,
  );
  return box.repo('my repo', { branch: 'topic' });
}
const filesOf = (box) => [CONF, 'home/line.conf', TOML].map((name) => box.read(name));

test('a running line stays the same with no job left, also in a new server, and undo gives all back', async ({
  box,
}) => {
  const cwd = ownLine(box);
  const before = filesOf(box);
  const client = await box.attach(['new'], { cwd, cols: 120 });
  await shows(client, /<\w+ 3 left topic my repo>/);
  const [line, format] = [client.status(), box.option('status-right')];

  const { status, stdout } = await setup(box, '--migrate', '--yes');
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^-set -g status-right[^]*^\+\[script\.count\]/m),
  ]);
  expect(box.option('status-right')).not.toContain('#(');
  expect(box.option('@statusd-quiet')).toBe('on');
  expect(box.read(TOML)).toMatch(/interval = "7s"[^]*scope = "path"/);
  await soon(() => client.status()).toBe(line);
  expect((await setup(box, '--migrate', '--yes')).stdout).toContain('nothing to change');

  box.tmux('kill-server');
  await soon(() => box.processes()).toEqual([]);
  const second = await box.attach(['new'], { cwd, cols: 120 });
  await soon(() => second.status()).toBe(line);

  await until(() => box.pids(/statusd(.js)? start/).length === 0);
  expect(await setup(box, '--undo')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Removed ${box.path(TOML)}.`),
  });
  expect([filesOf(box), box.option('status-right')]).toEqual([before, format]);
  await soon(() => second.status()).toBe(line);
});

test("a job keeps the variables that tmux gave it, though setup's shell lacks them", async ({
  box,
}) => {
  box.script('home/tools/city', 'echo "$CITY"');
  box.write(
    CONF,
    `${BARE}setenv -g CITY 'São "P" $5 $x'\nsetenv -g PATH "$HOME/tools:$PATH"\nset -g status-right '<#(city)>'\n`,
  );
  const client = await box.attach(['new']);
  await shows(client, /<São "P" \$5 \$x>/);
  await setup(box, '--migrate', '--yes');
  expect(box.option('status-right')).toBe('<#{@city}>');
  await soon(() => box.tmux('display', '-p', '#{s/[$]/€/:@city}')).toBe('São "P" €5 €x');
});

test('it asks first; plain setup and --print list the same findings', async ({ box }) => {
  ownLine(box);
  const before = filesOf(box);
  const screen = box.terminal(CLI, ['setup', '--migrate'], { rows: 80 });
  await soon(() => screen.text()).toContain('Make these changes? [y/N]');
  screen.type('n\r');
  expect([await screen.exited, filesOf(box)]).toEqual([1, before]);
  expect((await setup(box, '--print')).stdout).toMatch(
    /^# +-> #\{@user_name\}[^]*^# `statusd setup --migrate`/m,
  );
  expect((await setup(box, '--yes')).stdout).toMatch(/-> #\{@user_name\}[^]*--migrate/);
});

test('it says so where a preset hides the line that it would change', async ({ box }) => {
  box.write(CONF, 'set -g status-right "#(whoami)"\n');
  await setup(box, '--preset', 'minimal', '--yes');
  expect((await setup(box, '--migrate', '--print')).stdout).toContain(
    'The preset replaces your line',
  );
});

test.for([
  ['set -g status-right "%H:%M"', true],
  ['set -g status-right "#{@cpu}"', false],
  ['set -g status-right ""\nset -g @statusd-preset minimal', false],
])('plain setup says where names go only if none is in use: %j', async ([conf, says], { box }) => {
  box.write(CONF, `${conf}\n`);
  expect((await setup(box, '--yes')).stdout.includes('Put names such as')).toBe(says);
});

test('undo keeps later edits, and refuses whole where they are to its own lines', async ({
  box,
}) => {
  ownLine(box);
  box.config('\ufeff[cpu]\ninterval = "5s"');
  const before = filesOf(box);
  await setup(box, '--migrate', '--yes');
  const migrated = box.read('home/line.conf');
  box.write('home/line.conf', migrated.replace('<', '«'));
  const edited = filesOf(box);
  expect(await setup(box, '--undo')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(
      `nothing was undone; change it back to \`${migrated.split('\n')[0]}\``,
    ),
  });
  expect(filesOf(box)).toEqual(edited);
  box.write('home/line.conf', `set -g mouse on\n${migrated}`);
  await setup(box, '--undo');
  expect(filesOf(box)).toEqual([before[0], `set -g mouse on\n${before[1]}`, before[2]]);
});

test('with a broken config of its own, it changes nothing', async ({ box }) => {
  ownLine(box);
  box.config('[cpu');
  const before = filesOf(box);
  expect(await setup(box, '--migrate', '--yes')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('config.toml:1'),
  });
  expect([
    filesOf(box),
    fs.existsSync(box.path('home/.local/state/statusd/migration.json')),
  ]).toEqual([before, false]);
});
