import { ROOT } from './support/sandbox.mjs';
import { records, statusOf } from './support/socket.mjs';
import {
  describe,
  expect,
  needs,
  oneDaemonAndLink,
  shows,
  soon,
  test,
  TICKER,
  ticks,
  until,
} from './support/test.mjs';

const linkOf = async (box) => (await statusOf(box)).link;
const ONE = '[script.one]\ncommand = "echo 1"\n';
const sentWrites = (seen) =>
  seen().filter(({ direction, text }) => direction === 'sent' && /set-\w+ -g\w* @/.test(text));

describe.for(['default', 'guest'])('the %s link', (link) => {
  test.for([['attach', '-t', 'main'], ['new']])(
    'it parks when left alone, and wakes for %s',
    async (command, { box }) => {
      box.useLink(link, ONE);
      box.server('#{@one} #{@git_branch}', { cwd: box.repo('repo') });
      const first = await box.attach();
      await shows(first, '1 main');
      await first.detach();
      await soon(() => statusOf(box)).toMatchObject({
        link: { state: 'parked' },
        computing: [],
        published: [],
      });
      expect([box.tmux('list-clients'), box.option('@one')]).toEqual(['', '']);
      box.git('repo', 'switch', '-c', 'later');
      await shows(await box.attach(command, { cwd: box.path('repo') }), '1 later');
      await oneDaemonAndLink(box);
    },
  );

  test('it wakes though a reload of the config has replaced its hooks', async ({ box }) => {
    const replacing = ['client-session-changed', 'client-attached', 'after-set-hook'];
    box.useLink(link, ONE);
    box.server('#{@one}', {
      conf: replacing.map((hook) => `set-hook -g ${hook} 'set @x 1'`).join('\n'),
    });
    const first = await box.attach();
    await shows(first, '1');
    await first.detach();
    await soon(async () => (await linkOf(box)).state).toBe('parked');
    box.tmux('source-file', box.path('tmux.conf'));
    await soon(() => box.tmux('show-hooks', '-g')).toContain('client-attached[7419]');
    await shows(await box.attach(), '1');
  });

  test('park = false keeps going with nobody attached, also when it is set while parked', async ({
    box,
  }) => {
    box.useLink(link, TICKER);
    box.server('#{@ticker}');
    const client = await box.attach();
    await shows(client, /\d/);
    await client.detach();
    await soon(async () => (await linkOf(box)).state).toBe('parked');
    box.useLink(link, `park = false\n${TICKER}`);
    await ticks(box, 2);
    await (await box.attach()).detach();
    await ticks(box, 3);
    expect((await linkOf(box)).state).toBe('attached');
  });
});

test('providers that change together repaint once a tick, quick and slow ones alike', async ({
  box,
}) => {
  const script = (name, command) => `[script.${name}]\ncommand = "${command}"\ninterval = "1s"\n`;
  box.config(script('quick', 'echo $$') + script('slow', 'sleep 0.05; echo $$'));
  box.server('#{@quick} #{@slow}');
  await shows(await box.attach(), /\d+ \d+/);
  const seen = await records(box, true);
  await until(() => sentWrites(seen).length >= 4);
  const seconds = sentWrites(seen)
    .slice(1)
    .map(({ time }) => Math.floor(time / 1000));
  expect(new Set(seconds).size).toBe(seconds.length);
});

test('values that do not change are not written', async ({ box }) => {
  box.sysroot({ 'proc/loadavg': '1.00 2.00 3.00 1/1 1' });
  box.config(
    '[load]\ninterval = "100ms"\n[script.same]\ncommand = "echo run >> $SANDBOX/runs; echo same"\ninterval = "100ms"\n',
  );
  box.server('#{@load_load1} #{@same} #{@git_branch}', { cwd: box.repo('repo') });
  await shows(await box.attach(), '1 same main');
  const seen = await records(box, true);
  await box.statusd(['start']);
  await box.statusd(['refresh'], { cwd: box.path('repo') });
  const runs = box.lines('runs').length;
  await until(() => box.lines('runs').length > runs + 5);
  expect(
    seen().filter(({ direction, text }) => direction === 'sent' && /^set-/.test(text)),
  ).toEqual([]);
});

test('quiet repaints no pane, and switching modes leaves nothing that hides a value', async ({
  box,
}) => {
  box.config(TICKER);
  box.server('#{@ticker}');
  const client = await box.attach();
  client.type('echo marker$?\r');
  await shows(client, /\d+/);
  const repaintsPanes = async () => {
    await ticks(box, 2);
    client.raw = '';
    for (let i = 0; i < 3; i++) {
      const before = client.status();
      await soon(() => client.status()).not.toBe(before);
    }
    return client.raw.includes('marker0');
  };
  expect(await repaintsPanes()).toBe(true);

  box.config(`quiet = true\n${TICKER}`);
  await soon(() => box.tmux('showenv', '-gh')).toMatch(/^@ticker=/m);
  expect(box.tmux('show', '-g')).not.toMatch(/^@ticker/m);
  expect(await repaintsPanes()).toBe(false);

  box.config(TICKER);
  await soon(() => box.option('@ticker')).toMatch(/^\d+$/);
  expect(box.tmux('showenv', '-gh')).not.toMatch(/^@ticker=/m);
});

test('in quiet mode an event shows at once beside a slow #() job, which is not killed', async ({
  box,
}) => {
  box.config('quiet = true');
  const conf = `set -g status-interval 0\nset-hook -g after-select-pane 'set -g @hooked 1'`;
  box.server('#(sleep 1; echo saved) #{@n}', { conf });
  const client = await box.attach();
  client.type('echo marker$?\r');
  await box.statusd(['put', 'n', '0']);
  await shows(client, 'saved 0');
  await soon(() => client.text()).toContain('marker0');
  for (const [flag, isOff] of [
    ['-d', '1'],
    ['-e', '0'],
  ]) {
    box.tmux('select-pane', flag);
    client.raw = '';
    for (let i = 0; i < 3; i++) {
      await box.statusd(['put', 'n', `${i}`]);
      await shows(client, `saved ${i}`);
    }
    expect(client.raw).not.toContain('marker0');
    expect(box.option('pane_input_off', '%0')).toBe(isOff);
  }
  expect(box.option('@hooked')).toBe('');
  expect(box.option('status-right')).toBe('[#(sleep 1; echo saved) #{@n}]');
});

test('periodic values do not make a job run more often than status-interval', async ({ box }) => {
  box.config(TICKER);
  box.server('#(date +%%s >>~/runs; echo job) #{@ticker}', { conf: 'set -g status-interval 3' });
  const client = await box.attach();
  await shows(client, /job \d+/);
  const [before, first] = [client.status(), box.lines('home/runs').length];
  const runs = await until(() => box.lines('home/runs')[first + 3] && box.lines('home/runs'));
  // Four runs span 9 s, less one interval when tmux's timer is first restarted. Unpaced, they span 3 s.
  expect(runs[first + 3] - runs[first]).toBeGreaterThan(4);
  expect(client.status()).not.toBe(before);
});

test('a setting in tmux.conf wins over the file from the first value on, and a wrong one is named', async ({
  box,
}) => {
  box.config(`quiet = false\n${TICKER}`);
  const record = `set-hook -g after-set-option 'if -F "#{@ticker}" "run-shell -b \\"tmux show -gqv @ticker >> ${box.path('seen')}\\""'`;
  box.server('#{@ticker}', { conf: `set -g @statusd-quiet on\n${record}` });
  const client = await box.attach();
  await shows(client, /\d+/);
  expect(box.tmux('showenv', '-gh')).toContain('@ticker=');
  expect(box.lines('seen')).toEqual([]);
  box.tmux('set-hook', '-gu', 'after-set-option');

  box.tmux('set', '-g', '@statusd-quiet', 'maybe');
  await shows(client, /^statusd: @statusd-quiet: quiet: expected true or false. found "maybe"/);
  await soon(() => box.option('@ticker')).toMatch(/^\d+$/);

  box.tmux(
    'set',
    '-gu',
    '@statusd-quiet',
    ';',
    'set',
    '-g',
    '@statusd-script-ticker-command',
    'echo new',
  );
  await box.statusd(['start']);
  await soon(() => box.option('@ticker')).toBe('new');
  expect((await statusOf(box)).config.problems).toEqual([]);
});

test.for(['minimal', 'developer', 'powerline'])(
  'the %s preset is quiet',
  async (preset, { box }) => {
    box.server('', { conf: `source-file ${ROOT}/presets/${preset}.tmux` });
    await shows(await box.attach(), /CPU +\d+%/);
    expect(box.tmux('showenv', '-gh')).toMatch(/^@statusd_part_cpu\S*=.*CPU/m);
    expect(box.tmux('show', '-g')).not.toMatch(/^@statusd_part_cpu/m);
  },
);

test('demand is found at every scope and through nested options, and follows changes', async ({
  box,
}) => {
  box.config(
    ['a', 'b', 'c', 'd', 'e', 'f']
      .map((name) => `[script.${name}]\ncommand = "echo ${name}"\n`)
      .join(''),
  );
  box.server('#{E:@outer}', {
    conf: "set -g @outer '#{E:@inner}'\nset -g @inner '#{?@a,#<@a>,}'",
    start: false,
  });
  box.tmux(
    'set',
    '-t',
    'main',
    'set-titles-string',
    '#{@b}',
    ';',
    'set',
    '-w',
    '-t',
    'main',
    'pane-border-format',
    '#<@c>',
  );
  box.tmux('set', '-g', 'status-format[1]', '#{=3:@d} user@e');
  const client = await box.attach();
  await box.statusd(['start']);
  await shows(client, 'a');
  expect((await statusOf(box)).published.sort()).toEqual(['@a', '@b', '@c', '@d']);
  expect(box.tmux('show', '-wv', '-t', 'main', 'pane-border-format')).toBe('#{@c}');

  box.tmux('set', '-g', '@inner', '#{@e}');
  await shows(client, 'e');
  box.tmux('set', '-g', 'status-right', '[#<@f> $HOME "it\'s" \\ ~é]');
  await shows(client, 'f $HOME "it\'s" \\ ~é');
  await soon(() => [box.option('@a'), box.option('@e')]).toEqual(['', '']);
});

test('a change of status-format is followed, even one that keeps its length', async ({ box }) => {
  box.config('[script.one]\ncommand = "echo 1"\n[script.two]\ncommand = "echo 2"\n' + TICKER);
  box.server('#{@ticker}');
  const client = await box.attach();
  await shows(client, /\d/);
  // The first polls read the formats again whatever they find.
  await ticks(box, 15);
  for (const [name, value] of Object.entries({ one: 1, two: 2 })) {
    box.tmux('set', '-g', 'status-format[0]', `[#{@${name}}]`);
    await shows(client, `${value}`);
  }
});

test.for([
  ['window', 'new-window -d -t main:1', 'set -w -t main:1 window-status-format'],
  [
    'pane',
    'split-window -d -t %0 ; set -g pane-border-status top',
    'set -p -t %1 pane-border-format',
  ],
])('a format is followed on a %s that is not the current one', async ([, open, set], { box }) => {
  box.config('[script.word]\ncommand = "echo found"\n' + TICKER);
  box.server('#{@ticker}');
  box.tmux(...open.split(' '));
  const client = await box.attach();
  await shows(client, /\d/);
  await ticks(box, 15);
  box.tmux(...set.split(' '), '<#{@word}>');
  await soon(() => client.text()).toContain('<found>');
});

test('values that a reload has unset come back, though they have not changed', async ({ box }) => {
  box.server('#{@git_branch} #{@user_uid}', { cwd: box.repo('repo') });
  const client = await box.attach();
  const values = `main ${process.getuid()}`;
  await shows(client, values);
  box.tmux(...'set -gu @user_uid ; set -gu @git_branch ; set -pu @git_branch'.split(' '));
  await shows(client, ' ');
  box.tmux('source-file', box.path('tmux.conf'));
  await shows(client, values);
});

test('names that other plugins or the user own are never written', async ({ box }) => {
  box.config(
    'publish = ["loadavg", "w.temp"]\n[script.loadavg]\ncommand = "echo no"\n[script.w]\ncommand = "echo temp=9; echo icon=no"\noutput = "kv"\n',
  );
  box.server('#{@loadavg}#{@w_icon}#{@battery_status}', { conf: 'set -g @w_icon mine' });
  const client = await box.attach();
  await soon(() => box.option('@w_temp')).toBe('9');
  await shows(client, 'mine');
  expect((await statusOf(box)).published).toEqual(['@w_temp']);
});

test("a tick's writes and its poll share one batch, also while someone types", async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  box.config('quiet = true\n[clock.now]\nformat = "%s"\n');
  box.server('#{@clock_now} #{@git_branch}', { cwd: box.repo('repo') });
  const client = await box.attach();
  await shows(client, /\d+ main/);
  const seen = await records(box, true);
  const typing = setInterval(() => client.type('x'), 200);
  // What was sent up to each end mark.
  const batches = () =>
    seen()
      .map(({ direction, text = '' }) =>
        direction === 'sent' ? text : (text.match(/ end /) ?? ''),
      )
      .join('')
      .split(' end ');
  const polls = () => batches().filter((batch) => batch.includes('list-clien'));
  const ticks = () => batches().filter((batch) => batch.includes('@clock_now'));
  await until(() => ticks().length >= 9).finally(() => clearInterval(typing));
  const settled = batches().slice(-6, -1);
  expect(settled.filter((batch) => !batch.includes('@clock_now'))).toEqual([]);
  expect(settled.filter((batch) => polls().includes(batch)).length).toBeOneOf([2, 3]);
});
