import { palettesOf } from '../src/features/line/palette';
import { TMUX_NUMBER } from './support/sandbox.mjs';
import { records } from './support/socket.mjs';
import { expect, needs, shows, soon, test, until } from './support/test.mjs';
import { click, lastRows, themedServer } from './support/themed.mjs';

const [NORD] = palettesOf('nord', { themes: {} });
const colorOf = (client, word) => `#${client.styleOf(word).fg.toString(16).padStart(6, '0')}`;

test('a script, a stored value, a field, a format and the session follow the same keys', async ({
  box,
}) => {
  const config = `right = ["quota", "env", "git.branch", "where"]
    [script.quota]
    command = "echo 97%"
    warn = 80
    critical = 95
    [part.env]
    label = "E"
    warn_match = "stag"
    max_length = 5
    [part."git.branch"]
    icon = "±"
    color = "green"
    rename = { "^feature/" = "" }
    [part.where]
    text = "#{@place} #{@git_dirty}"
    label = "AT"
    critical_match = "^prod"
    rename = { uction = "" }
    [session]
    warn_match = "^ma"`;
  const cwd = box.repo('repo', { branch: 'feature/login' });
  const client = await themedServer(box, config, { cwd, conf: 'set -g @place dev' });
  expect(await box.statusd(['put', 'env', '"staging"'])).toMatchObject({ status: 0 });
  await shows(client, /^main +0 w +QUOTA 97% +E stag… +± login +AT dev 0$/);
  const colors = (...words) => words.map((word) => colorOf(client, word));
  expect(colors('main', 'QUOTA', '97%', 'E ', '±')).toEqual([
    NORD.yellow,
    NORD.red,
    NORD.red,
    NORD.yellow,
    NORD.green,
  ]);
  expect(colors('AT')).not.toEqual([NORD.red]);
  box.tmux('set', '-g', '@place', 'production');
  await shows(client, /AT prod 0$/);
  expect(colors('AT')).toEqual([NORD.red]);
});

test('a part with show = "warn" is hidden, and causes no write, until it is yellow', async ({
  box,
}) => {
  const client = await themedServer(
    box,
    'right = ["queue", "seen"]\n[part.queue]\nwarn = 10\nshow = "warn"',
  );
  for (const name of ['queue', 'seen']) await box.statusd(['put', name, '1']);
  await shows(client, /w +SEEN 1$/);
  const seen = await records(box, true);
  for (const value of ['2', '3', '12']) await box.statusd(['put', 'queue', value]);
  await shows(client, /QUEUE 12 +SEEN 1$/);
  const writes = () =>
    seen().filter(
      ({ direction, text }) => direction === 'sent' && /set-environme -gh '?@statusd_/.test(text),
    );
  await soon(() => writes().length).toBe(1);
});

test('a click runs a command in a popup, which gets outside text only in variables', async ({
  box,
  skip,
}) => {
  if (TMUX_NUMBER < 304) skip('tmux reports such a click from 3.4');
  const branch = "a'$(touch${IFS}ran)#(touch${IFS}ran);";
  const config = `right = ["git", "where"]
    [git]
    max_length = 50
    click = 'printf "<%s>" "$STATUSD_FIELD_BRANCH" "$STATUSD_PANE"; ls'
    [part.where]
    text = "in #S"
    click = 'echo "<$STATUSD_TEXT>"'`;
  const client = await themedServer(box, config, {
    cwd: box.repo('repo', { branch }),
    conf: 'set -g mouse on',
  });
  await shows(client, /GIT a'.*in main$/);
  await soon(() => box.tmux('list-keys', '-T', 'root')).toContain('statusd-');
  click(client, 'GIT');
  await soon(() => client.text()).toContain(`<${branch}><%0>file.txt`);
  // The key closes the popup only once its command has ended.
  await until(() => (client.type('\x03'), box.pids(/ click /).length === 0));
  click(client, 'in main');
  await soon(() => client.text()).toContain('<in main>');
  expect([box.read('ran'), box.read('repo/ran')]).toEqual([undefined, undefined]);
});

test('a red memory part names its cause, and a click goes to that pane', async ({ box }) => {
  const memory = (available) =>
    box.sysroot({ 'proc/meminfo': `MemTotal: 100 kB\nMemAvailable: ${available} kB` });
  const hog = (name, parent) =>
    box.sysroot({
      'proc/900000/stat': `900000 (${name}) R ${parent} 900000${' 0'.repeat(18)} 99999999999`,
    });
  memory(50);
  const client = await themedServer(box, 'right = ["memory"]\n[memory]\ninterval = "200ms"', {
    conf: 'set -g mouse on',
  });
  box.tmux('new', '-ds', 'api', ';', 'new-window', '-t', 'api:2');
  const pid = box.option('pane_pid', '%2');
  box.sysroot({ [`proc/${pid}/stat`]: `${pid} (sh) S 1 ${pid}` });
  hog('car#go', pid);
  await shows(client, /MEM 50%$/);
  memory(4);
  await shows(client, /MEM 96% car#go api:2$/);
  if (TMUX_NUMBER >= 304) {
    click(client, 'MEM');
    await soon(() => box.tmux('list-clients', '-F', '#{pane_id}')).toBe('%2');
  }
  hog('chrome', 1);
  await shows(client, /MEM 96% chrome$/);
  memory(50);
  await shows(client, /MEM 50%$/);
});

test('vpn shows only while there is one; further disks, the program and the last folder show too', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  box.sysroot({ 'sys/class/net/eth0/type': 1 });
  const config =
    'right = ["vpn", "disk.data", "program", "path"]\n[vpn]\ninterval = "200ms"\n[path]\nfolders = 1';
  const conf = `set -g @statusd-disk-data-mount ${box.root}\nset -g @statusd-disk-data-label D`;
  const client = await themedServer(box, config, { conf, cwd: box.mkdir('a/b') });
  await shows(client, /w +D +\d+% +RUN sh +b$/);
  box.sysroot({
    'sys/class/net/wg0/uevent': 'DEVTYPE=wireguard',
    'sys/class/net/wg0/operstate': 'unknown',
  });
  await shows(client, /VPN wg0 +D/);
});

test('mode names a key table, and a time with seconds moves each second', async ({ box }) => {
  const client = await themedServer(box, 'right = ["mode", "time"]\n[time]\nformat = "%M:%S"', {
    conf: 'set -g status-interval 0',
  });
  const times = new Set();
  await until(() => times.add(client.status()).size > 3);
  box.tmux('set', 'prefix', 'None', ';', 'set', 'key-table', 'off');
  await shows(client, /w +off +\d\d:\d\d$/);
});

test("a gap and a second row go around the line, at either position, and the user's own row stays", async ({
  box,
}) => {
  const config = `gap = true\nright = []\nsecond_left = ["path"]\nsecond_right = ["#[fg=#{@statusd_color_red}]red"]`;
  const conf = "set -g status 2\nset -g status-format[1] 'own #S'";
  const client = await themedServer(box, config, { conf, cwd: box.mkdir('home/src') });
  const rows = [/^main +0 w$/, /^~\/src +red$/, /^own main$/].map((row) =>
    expect.stringMatching(row),
  );
  await soon(() => lastRows(client, 4)).toEqual(['', ...rows]);
  expect([client.cells(16)[5].bg, client.cells(18).find(({ text }) => text === 'd').fg]).toEqual([
    -1,
    Number.parseInt(NORD.red.slice(1), 16),
  ]);

  box.tmux('set', '-t', 'main', 'status', 'on');
  await shows(client, /^main +0 w$/);
  box.tmux('set', '-ut', 'main', 'status', ';', 'set', '-g', 'status-position', 'top');
  await soon(() => lastRows(client, 20).slice(0, 4)).toEqual([...rows, '']);
  await box.statusd(['stop']);
  expect([
    box.option('status'),
    box.option('status-format[1]'),
    box.option('status-format[3]'),
  ]).toEqual(['2', 'own #S', '']);
});

test('doctor gives the spelling of a setting, and says which of two settings wins', async ({
  box,
}) => {
  await themedServer(box, '', {
    conf: 'set -g @statusd-theme gruvbox\nset -g @statusd_separator round',
  });
  const { stdout } = await box.statusd(['doctor']);
  expect(stdout).toMatch(/@statusd_separator is not a setting; write @statusd-separator/);
  expect(stdout).toMatch(/@statusd-theme in tmux wins over theme in .*config.toml/);
});
