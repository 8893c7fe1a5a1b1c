import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test, TICKER, ticks, until } from './support/test.mjs';

const script = (name, command, more = '') =>
  `[script.${name}]\ncommand = '''${command}'''\n${more}\n`;
const COUNT = 'echo run >> $SANDBOX/runs; grep -c . $SANDBOX/runs';

test('a script runs once for all clients, and only while it is shown', async ({ box }) => {
  box.config(
    TICKER + script('n', COUNT, 'interval = "1h"') + script('unused', 'touch $SANDBOX/ran'),
  );
  box.server('#{@n}');
  for (let i = 0; i < 3; i++) await shows(await box.attach(), '1');
  expect([box.lines('runs').length, box.read('ran')]).toEqual([1, undefined]);
});

test('a path script gets the directory as its own, in shown panes only, and watch triggers it', async ({
  box,
}) => {
  const odd = box.mkdir('a $(touch ran) b');
  box.write(`${odd}/notes`, 'first');
  box.write('hidden/notes', 'hidden');
  box.config(
    script('note', 'cat notes; touch seen', 'scope = "path"\ninterval = "1h"\nwatch = ["notes"]'),
  );
  box.server('#{@note}', { cwd: odd });
  box.tmux('new-window', '-d', '-c', box.path('hidden'));
  const client = await box.attach();
  await shows(client, 'first');
  box.write(`${odd}/notes`, 'second');
  await shows(client, 'second');
  expect([box.read('hidden/seen'), box.read(`${odd}/ran`)]).toEqual([undefined, undefined]);
  box.tmux('next-window', '-t', 'main');
  await shows(client, 'hidden');
});

test('json and kv give several fields, and format arranges them', async ({ box }) => {
  box.config(
    script(
      'j',
      `echo '{"temp": 21.5, "rain": false, "sky": "a#b"}'`,
      'output = "json"\nformat = "{sky} {temp}°"',
    ) +
      script('k', 'echo a=1; echo noise; echo b = two words', 'output = "kv"') +
      script('broken', 'exit 1', 'output = "json"\nformat = "<{a}>"'),
  );
  box.server('#{@j}|#{@j_rain}|#{@k_a}|#{@k}|#{@broken}');
  await shows(await box.attach(), 'a#b 21.5°|0|1|1 two words|');
  expect((await box.statusd(['g.s', 'k'])).stdout).toBe("a=1\nb='two words'\n");
});

test('ANSI colours become styles; markup is text unless it is allowed', async ({ box }) => {
  box.config(
    script('ansi', String.raw`printf '\033]0;title\007\033[2K\033[1;31mred\033[0m plain'`) +
      script('text', "echo '#[fg=blue]one'") +
      script('styled', "echo '#[fg=blue]two'", 'markup = true'),
  );
  box.server('#{@ansi} #{@text} #{@styled} after');
  const client = await box.attach();
  await shows(client, 'red plain #[fg=blue]one two after');
  expect(['red', 'plain', 'one', 'two', 'after'].map((word) => client.styleOf(word).fg)).toEqual([
    1, 7, 7, 4, 7,
  ]);
});

test('a failure keeps the last value, dimmed and stale, and shows in status and tail', async ({
  box,
}) => {
  box.write('value', 'good');
  box.config(script('s', 'test ! -e $SANDBOX/broken && cat $SANDBOX/value', 'interval = "100ms"'));
  box.server('#{@s} #{@s_stale}');
  const client = await box.attach();
  await shows(client, 'good 0');
  const tail = box.statusd(['tail', 's']);
  await until(async () => (await statusOf(box)).active_watchers === 1);
  box.write('broken', '');
  await shows(client, 'good 1');
  expect([client.styleOf('good').dim, client.styleOf(' 1').dim]).toEqual([true, false]);
  await soon(() => tail.output()).toContain('error s: exited with status 1');
  expect((await statusOf(box)).providers.find(({ name }) => name === 's').errors).toEqual([
    'exited with status 1',
  ]);
});

test('ttl spares runs, and refresh does not wait for it', async ({ box }) => {
  box.config(
    `publish = ["ticker", "n"]\n${TICKER}${script('n', COUNT, 'interval = "100ms"\nttl = "1h"')}`,
  );
  box.server('');
  await ticks(box, 4);
  expect(await box.get('n.value')).toBe('1');
  await box.statusd(['refresh', 'n']);
  expect(await box.get('n.value')).toBe('2');
});

test('past its ttl a result shows as stale while it is renewed; fetch waits for the new one', async ({
  box,
}) => {
  const command = `while [ -e $SANDBOX/hold ]; do sleep 0.02; done; ${COUNT}`;
  box.config(script('n', command, 'interval = "1h"\nttl = 0\nstale_while_revalidate = "1h"'));
  const first = box.statusd(['watch', 'n.value']);
  await soon(() => first.output()).toBe('1\n');
  first.child.kill();
  await soon(async () => (await statusOf(box)).computing).toEqual([]);
  box.write('hold', '');
  expect(JSON.parse((await box.statusd(['g.j', 'n.value'])).stdout)).toMatchObject({
    data: '1',
    stale: true,
  });
  expect(await box.statusd(['fetch', 'n.value', '--timeout', '200ms'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no value in'),
  });
  const fetching = box.statusd(['fetch', 'n.value']);
  await box.run('rm', ['hold']);
  expect((await fetching).stdout).toMatch(/^[23]\n$/);
});

test('a stream publishes its lines, is restarted when it ends, and ends with the daemon', async ({
  box,
}) => {
  box.write('feed', 'one\n');
  box.config(
    script(
      's',
      'echo run >> $SANDBOX/runs; sleep 4321 & tail -n1 -f $SANDBOX/feed',
      'stream = true',
    ),
  );
  box.server('#{@s}');
  const client = await box.attach();
  await shows(client, 'one');
  await box.run('sh', ['-c', 'seq 1000 >> feed']);
  await shows(client, '1000');
  process.kill(box.pids(/^tail/)[0]);
  await soon(() => box.lines('runs').length).toBe(2);
  await soon(() => box.pids(/^sleep 4321/).length).toBe(1);
  await box.statusd(['stop']);
  await soon(() => box.pids(/sleep 4321|^tail/)).toEqual([]);
});

test('tty = true gives a terminal, once or as a stream', async ({ box }) => {
  const command = '[ -t 1 ] && echo terminal || echo pipe';
  box.config(
    script('a', command) +
      script('b', command, 'tty = true') +
      script('c', `${command}; sleep 4321`, 'tty = true\nstream = true'),
  );
  box.server('#{@a} #{@b} #{@c}');
  await shows(await box.attach(), 'pipe terminal terminal');
  await box.statusd(['stop']);
  await soon(() => box.pids(/sleep 4321/)).toEqual([]);
});

test('one nvidia-smi keeps running for the gpu fields', async ({ box }) => {
  box.sysroot({});
  box.script(
    'bin/nvidia-smi',
    'echo "$*" >> $SANDBOX/runs; printf "0, 20, 1000, 4000, 61\\n1, 40, 1000, 4000, [N/A]\\n"; exec sleep 4321',
  );
  box.server('#{@gpu_usage} #{@gpu_memory_percent} #{@gpu_temp} #{gram_percentage}');
  await shows(await box.attach(), '30 25 61 25.0%');
  expect(box.lines('runs')).toEqual([expect.stringContaining('--loop-ms=2000')]);
});

test('a field that a script does not give is reported, and a timeout names its script once', async ({
  box,
}) => {
  box.config(
    '[script.vm]\ncommand = "echo state=up"\noutput = "kv"\nformat = "{state}{adress}"\n[script.slow]\ncommand = "sleep 9"\ntimeout = "100ms"',
  );
  box.server('#{@vm}#{@vm_ip}');
  await shows(await box.attach(), 'up');
  expect((await box.statusd(['status'])).stdout).toMatch(
    /field adress, but vm has only state[^]*field ip,/,
  );
  expect((await box.statusd(['get', 'slow'])).stderr).toBe(
    'statusd: slow: timed out after 0.1 s\n',
  );
});

test('a node-pty that crashes, as on musl, fails the tty script alone', async ({ box }) => {
  const crash = `const Module = require('module'), load = Module._load;
    Module._load = (name, ...rest) => /node-pty/.test(name) ? process.kill(process.pid, 'SIGSEGV') : load(name, ...rest);`;
  box.env.NODE_OPTIONS = `--require ${box.write('crash.cjs', crash)}`;
  box.config('[script.a]\ncommand = "echo a"\ntty = true\n[script.b]\ncommand = "echo b"');
  expect((await box.statusd(['get', 'a'])).stderr).toMatch(/node-pty does not work here/);
  const daemons = box.daemons();
  expect([await box.get('b'), box.daemons()]).toEqual(['b', [daemons[0]]]);
});
