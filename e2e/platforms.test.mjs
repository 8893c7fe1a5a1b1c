import { becomeMac } from './support/macos.mjs';
import { fromPs } from './support/processes.mjs';
import { ROOT, which } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, needs, shows, soon, test } from './support/test.mjs';

const errorsOf = async (box) => (await statusOf(box)).providers.flatMap(({ errors }) => errors);

test('a name of the network that macOS hides is empty, and status says why', async ({ box }) => {
  becomeMac(box, { ssid: '<redacted>' });
  box.server('#{@network_down} #{@network_interface} #{@network_ssid}');
  await shows(await box.attach(), '10K en0 ');
  expect((await box.statusd(['status'])).stdout).toContain('Location Services');
});

test.for(['freebsd', 'android'])(
  'as on %s, what Node can tell works, and the rest is quietly empty',
  async (platform, { box }) => {
    box.env.STATUSD_PLATFORM = platform;
    if (platform === 'android') {
      box.sysroot({ 'proc/meminfo': 'MemTotal: 100 kB\nMemAvailable: 50 kB' });
    }
    const names = [
      'cpu',
      'memory',
      'load',
      'uptime',
      'disk',
      'git',
      'battery',
      'network',
      'cpu_temp',
      'network_ssid',
    ];
    box.server(names.map((name) => `#{@${name}}`).join('|'), { cwd: box.repo('repo') });
    await shows(
      await box.attach(undefined, { cols: 200 }),
      /CPU.*MEM.*LOAD.*UP.*DISK.*\|main\|\|\|\|\]/,
    );
    const polled = platform === 'freebsd' ? [expect.stringContaining('git status runs every')] : [];
    expect(await errorsOf(box)).toEqual([]);
    await soon(async () => (await statusOf(box)).warnings).toEqual(polled);
  },
);

test('the tests find their processes with ps, as they must without /proc', async ({
  box,
  skip,
}) => {
  needs(skip, 'ps');
  const { child } = box.run('sleep', ['60']);
  await soon(() => fromPs(`SANDBOX=${box.root}`)).toEqual([{ pid: child.pid, args: 'sleep 60' }]);
});

test("TPM's entry builds under busybox, whose kill takes an empty pid", async ({ box, skip }) => {
  needs(skip, 'busybox');
  box.server('', { start: false });
  const entry = box.write('plugin/statusd.tmux', box.read(`${ROOT}/statusd.tmux`));
  box.write('plugin/src/cli/launcher.sh', 'touch "$SANDBOX/built"');
  await box.run(which('busybox'), ['sh', entry], { env: { TMUX: `${box.socket},0,0` } });
  await soon(() => box.read('built')).toBe('');
});
