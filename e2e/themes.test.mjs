import { expect, needs, shows, soon, test, until } from './support/test.mjs';

const DRACULA = 'home/.tmux/plugins/tmux/scripts';
const TMUX2K = 'home/.tmux/plugins/tmux2k/plugins';

/** Scripts at the themes' own paths, which print what the real ones print on this laptop. */
function jobs(box, folder, scripts) {
  return Object.entries(scripts)
    .map(([name, body]) => `#(${box.script(`${folder}/${name}.sh`, body)})`)
    .join('|');
}

function laptop(box) {
  box.env.STATUSD_PLATFORM = 'linux';
  box.sysroot({
    'proc/stat': 'cpu 1 0 0 9 0 0 0 0',
    'proc/meminfo': 'MemTotal: 16252928 kB\nMemFree: 1 kB\nMemAvailable: 12189696 kB',
    'proc/net/route': 'Iface\neth0 00000000 0100A8C0 0003 0 0 100 00000000',
    'sys/class/power_supply/BAT0/type': 'Battery',
    'sys/class/power_supply/BAT0/capacity': 77,
    'sys/class/power_supply/BAT0/status': 'Discharging',
  });
  const repo = box.repo('repo', { branch: 'a#b' });
  box.commit(repo, { gone: '', both: '' });
  for (const name of ['new', 'both']) box.write(`repo/${name}`, 'staged');
  box.git(repo, 'add', '.');
  box.git(repo, 'rm', 'gone');
  for (const name of ['file.txt', 'both']) box.write(`repo/${name}`, 'edited');
  return repo;
}

test.for([
  [
    'dracula',
    DRACULA,
    {
      cpu_info: 'echo "CPU 12.5%"; sleep 60',
      ram_info: 'echo M 3.9GB/15GB',
      battery: 'echo ♥77%',
      network: 'echo Ethernet',
      git: 'echo "! 1A 1M 1D a#b"',
      weather: 'sleep 0; echo job',
    },
    `set -g @dracula-ram-usage-label 'M'`,
    /^\[CPU {3}0% \|M 3\.9GB\/15 ?GB\|♥77%\|Ethernet\|! 1A 1M 1D a#b\|job\]$/,
  ],
  [
    'tmux2k',
    TMUX2K,
    {
      cpu: 'echo job',
      ram: 'echo \uefc5 26%',
      battery: 'echo \u{f007f} 77%',
      network: 'echo \u{f0200} Eth',
      git: 'echo "\uf4d2 1 \uf457 1 \uf459 1 \uf458 a#b \uf126"',
      time: 'date "+\uf43a %Y"',
    },
    `set -g @tmux2k-cpu-gradient heat ; set -g @tmux2k-time-format '%Y'`,
    /^\[job\|\uefc5 25%\|\u{f007f} 77%\|\u{f0200} Eth\|\uf4d2 1 \uf457 1 \uf459 1 \uf458 a#b \uf126\|\uf43a 20\d\d\]$/u,
  ],
])(
  "%s's known jobs become values, again after a reload, and come back on stop",
  async ([, folder, scripts, conf, text], { box, skip }) => {
    // On macOS these themes measure other things, and statusd leaves those jobs alone.
    needs(skip, 'linux');
    const cwd = laptop(box);
    const format = jobs(box, folder, scripts);
    box.server(format, {
      cwd,
      conf: `${conf}\nset -g status-right-length 900\nset -g @statusd-adopt on`,
    });
    const client = await box.attach(undefined, { cols: 140 });
    await shows(client, text);
    const left = () => box.drawnRight().match(/#\(/g).length;
    await soon(left).toBe(1);

    box.tmux('source-file', box.path('tmux.conf'));
    await soon(left).toBe(1);
    await shows(client, text);
    await until(() => box.pids(/statusd(.js)? start/).length === 0);
    await box.statusd(['stop']);
    expect(box.option('status-right')).toBe(`[${format}]`);
    expect(box.tmux('show', '-g', ';', 'showenv', '-gh')).not.toMatch(/statusd_/i);
  },
);

test("a plugin's script gives way to statusd's value, unless it prints something else", async ({
  box,
}) => {
  laptop(box);
  const format = jobs(box, 'home/tmux-cpu/scripts', {
    cpu_percentage: 'echo 42.0%',
    ram_percentage: 'echo 90.0%',
  });
  box.server(format, { conf: 'set -g @statusd-adopt on' });
  await shows(await box.attach(), '0.0%|90.0%');
  expect((await box.statusd(['jobs'])).stdout).toMatch(
    /ram_percentage.sh +tmux .*printed "90.0%" where statusd has "25.0%"/,
  );
});

test('jobs come back when adopt is turned off, and when the daemon keeps being killed; without it, nothing is edited', async ({
  box,
}) => {
  const part = '#(whoami) #(date +%Z)';
  box.server('#{E:@part} #{@cpu_cores}', { conf: `set -g @part '${part}'` });
  const client = await box.attach();
  await shows(client, /^\[\w+ \S+ \d+\]$/);
  const line = client.status();
  expect(box.option('@part')).toBe(part);
  async function killUntilItGivesUp() {
    for (let crashes = 0; crashes < 4; crashes++) {
      const pid = await until(() =>
        box.daemons().find((one) => box.option('STATUSD_PID', '%0') === `${one}`),
      );
      process.kill(pid, 'SIGKILL');
      await until(() => !box.daemons().includes(pid));
    }
  }
  for (const end of [() => box.config('adopt = false'), killUntilItGivesUp]) {
    box.config('adopt = true');
    await soon(() => box.option('@part')).not.toContain('#(');
    await soon(() => box.tmux('display', '-p', '[#{T:@part} #{@cpu_cores}]')).toBe(line);
    await end();
    await soon(() => box.option('@part')).toBe(part);
  }
});

test('a theme that appends piece by piece loses no piece', async ({ box }) => {
  box.config('adopt = true');
  box.server('');
  await box.attach();
  const pieces = Array.from({ length: 60 }, (_, i) => `#(whoami)${i}`);
  const appending = box.run('sh', [
    '-c',
    pieces
      .map((piece) => `tmux -S tmux.sock set -ga status-right '${piece}' \\; wait-for -S statusd`)
      .join('\n'),
  ]);
  await appending;
  await soon(() => box.drawnRight()).not.toContain('#(');
  await box.statusd(['stop']);
  expect(box.option('status-right')).toBe(`[]${pieces.join('')}`);
});

test('doctor names a value that set -F expands too early, also through an option', async ({
  box,
}) => {
  const conf = `set -g @module '#{@memory}'
    set -agF status-right '#{@cpu}'
    set -agF status-right '#{E:@module}'
    set -agF status-right '##{@git}#{l:#{@load}}#{@module}#{@ram}'
    set -ag status-right '#{@ram}'`;
  box.server('', { conf });
  const { stdout } = await box.statusd(['doctor']);
  expect(stdout.match(/(?<=^FAIL formats +)\S.*/gm)).toEqual([
    expect.stringMatching(/@ram is not.*did you mean @memory\?/),
    expect.stringMatching(
      /tmux.conf:9: `set -agF status-right` expands #\{@cpu\} once.*remove the F flag, or write ##\{@cpu\}/,
    ),
    expect.stringMatching(/tmux.conf:10: .*#\{@memory\}/),
  ]);
});
