import fc from 'fast-check';
import { vi } from 'vitest';
import { becomeMac } from '../../../e2e/support/macos.mjs';
import { usageBetween } from '../../../streams/providers/cpu/ticks';
import {
  describe,
  expect,
  fakeProcesses,
  harness,
  soon,
  test,
  useVirtualTime,
} from '../../support/harness.mjs';

function machine(box, files, options) {
  box.sysroot(files);
  return harness(box, options);
}

describe('cpu', () => {
  test.for([
    ['guest time is counted once', '160 0 120 820 100 0 0 500 50 0', 80],
    ['steal is busy, iowait is idle', '100 0 100 830 140 10 10 510 0 0', 30],
    ['iowait is lower in the second sample', '110 0 100 810 50 0 0 0 0 0', 50],
    ['steal falls', '150 0 100 850 100 0 0 400 0 0', 50],
    ['steal wraps round', '150 0 100 850 100 0 0 18446744073709551000 0 0', 50],
    ['a core goes offline', '150 0 100 400 100 0 0 500 0 0', 0],
    ['no tick between the samples', '100 0 100 800 100 0 0 500 0 0', 0],
  ])('%s', async ([, second, usage], { box }) => {
    useVirtualTime();
    const samples = machine(box, { 'proc/stat': 'cpu  100 0 100 800 100 0 0 500 0 0' }).follow(
      'cpu',
      { fields: ['usage'] },
    );
    box.sysroot({ 'proc/stat': `cpu  ${second}` });
    await vi.advanceTimersByTimeAsync(100);
    expect(samples.at(-1).values).toMatchObject({ usage, graph: expect.stringMatching(/^▁{7}.$/) });
  });

  test('usage stays within 0 to 100 whatever the counters do', () => {
    const ticks = fc.record({ busy: fc.array(fc.nat()), idle: fc.nat(), iowait: fc.nat() });
    fc.assert(
      fc.property(ticks, ticks, (a, b) =>
        Object.values(usageBetween(a, b) ?? {}).every((one) => one >= 0 && one <= 100),
      ),
    );
  });

  const chip = (n, name, sensors) => ({
    [`sys/class/hwmon/hwmon${n}/name`]: name,
    ...Object.fromEntries(
      Object.entries(sensors).flatMap(([label, value], i) => [
        [`sys/class/hwmon/hwmon${n}/temp${i + 1}_label`, label],
        [`sys/class/hwmon/hwmon${n}/temp${i + 1}_input`, value],
      ]),
    ),
  });
  const zone = (n, type, temp, cooling) => ({
    [`sys/class/thermal/thermal_zone${n}/type`]: type,
    [`sys/class/thermal/thermal_zone${n}/temp`]: temp,
    ...(cooling && { [`sys/class/thermal/thermal_zone${n}/cdev0/type`]: cooling }),
  });

  test('temp follows a sensor that changes its number', async ({ box }) => {
    useVirtualTime();
    const sensors = (cpu, drive) => ({
      ...chip(cpu, 'k10temp', { Tctl: 48_000 }),
      ...chip(drive, 'nvme', { Composite: 90_000 }),
    });
    const samples = machine(box, sensors(0, 1)).follow('cpu', { fields: ['temp'] });
    box.sysroot(sensors(1, 0));
    await vi.advanceTimersByTimeAsync(4100);
    expect(samples.map(({ values }) => values.temp).slice(-3)).toEqual([48, 48, 48]);
  });

  test.for([
    ["a board's one zone, under its maker's name", zone(0, 'bcm2835_thermal', 51_000), 51],
    [
      'the zone that throttles the processor',
      { ...zone(0, 'a', 30_000, 'Fan'), ...zone(1, 'b', 60_000, 'cpufreq-cpu0') },
      60,
    ],
    ["a wireless card's zone", zone(0, 'iwlwifi_1', 40_000), null],
    ['an absurd reading', zone(0, 'cpu-thermal', -273_000), null],
    [
      'two Intel packages beside a drive',
      {
        ...chip(0, 'nvme', { Composite: 90_000 }),
        ...chip(1, 'coretemp', { 'Package id 0': 50_400, 'Core 0': 70_000 }),
        ...chip(2, 'coretemp', { 'Package id 1': 61_000 }),
      },
      61,
    ],
    ['AMD with an offset Tctl', chip(0, 'k10temp', { Tctl: 75_000, Tdie: 48_000 }), 48],
    [
      'a board with a thermal zone only',
      {
        'sys/class/thermal/thermal_zone0/type': 'cpu-thermal',
        'sys/class/thermal/thermal_zone0/temp': 42_800,
      },
      43,
    ],
    ['no sensor', {}, null],
  ])('temp: %s', async ([, files, temp], { box }) => {
    expect(await machine(box, files).values('cpu', { fields: ['temp'] })).toEqual({ temp });
  });
});

describe('memory', () => {
  const meminfo = (sizes) =>
    Object.entries(sizes)
      .map(([name, gib]) => `${name}:`.padEnd(16) + `${gib * 2 ** 20} kB`)
      .join('\n');

  test.for([
    [
      { MemTotal: 16, MemFree: 4, MemAvailable: 12, SwapTotal: 0, SwapFree: 0 },
      { percent: 25, used: '4.0G', total: '16G', swap_percent: null },
    ],
    [
      { MemTotal: 16, MemFree: 4, Buffers: 1, SwapCached: 9, Cached: 3, SwapTotal: 4, SwapFree: 3 },
      { percent: 50, swap_percent: 25 },
    ],
    [{ MemTotal: 16, MemFree: 8, MemAvailable: 0 }, { percent: 50 }],
  ])('%j', async ([sizes, expected], { box }) => {
    expect(await machine(box, { 'proc/meminfo': meminfo(sizes) }).values('memory')).toMatchObject(
      expected,
    );
  });

  const GIB = 2 ** 30;
  test.for([
    [
      'a container',
      { 'sys/fs/cgroup/memory.max': 2 * GIB, 'sys/fs/cgroup/memory.current': 1.9 * GIB },
      { percent: 95, total: '2.0G' },
    ],
    [
      'a limit on a group above, less its cache',
      {
        'proc/self/cgroup': '0::/user/me',
        'sys/fs/cgroup/user/me/memory.max': 'max',
        'sys/fs/cgroup/user/memory.max': 4 * GIB,
        'sys/fs/cgroup/user/memory.current': 3 * GIB,
        'sys/fs/cgroup/user/memory.stat': `active_file 1\ninactive_file ${2 * GIB}`,
      },
      { percent: 25, total: '4.0G' },
    ],
    ...[
      [2 * GIB, '2.0G'],
      [2 ** 63, '16G'],
    ].map(([limit, total]) => [
      `cgroup v1, with ${total}`,
      {
        'proc/self/cgroup': '4:memory:/not/mounted/here',
        'sys/fs/cgroup/memory/memory.limit_in_bytes': limit,
        'sys/fs/cgroup/memory/memory.usage_in_bytes': GIB,
      },
      { total },
    ]),
    [
      "ZFS's cache",
      {
        'proc/spl/kstat/zfs/arcstats': `name type data\nc_min   4    ${GIB / 2}\nsize    4    ${8.5 * GIB}\nhdr_size 4 1`,
      },
      { percent: 44 },
    ],
  ])('%s', async ([, files, expected], { box }) => {
    const host = { 'proc/meminfo': meminfo({ MemTotal: 16, MemAvailable: 1 }) };
    expect(await machine(box, { ...host, ...files }).values('memory')).toMatchObject(expected);
  });

  test('on macOS, from vm_stat and sysctl', async ({ box }) => {
    becomeMac(box);
    const replace = { os: { totalmem: () => 16 * 2 ** 30 } };
    expect(await harness(box, { replace }).values('memory')).toMatchObject({
      percent: 25,
      used: '4.0G',
      swap_percent: 25,
    });
  });
});

test('load, uptime, hostname and cores', async ({ box }) => {
  const { values } = machine(box, {
    'proc/loadavg': '0.50 1.25 12.00 2/345 6789',
    'proc/uptime': '273600.55 100.00',
    'proc/sys/kernel/hostname': 'box.example.org',
    'proc/stat': 'cpu  1 1 1 1\ncpu0 1 1 1 1\ncpu2 1 1 1 1\nintr 1',
  });
  expect({
    ...(await values('load')),
    ...(await values('uptime')),
    ...(await values('hostname')),
    ...(await values('cpu', { fields: ['cores'] })),
  }).toEqual({
    load1: 0.5,
    load5: 1.25,
    load15: 12,
    uptime: '3d 4h',
    seconds: 273_600,
    days: 3,
    hours: 4,
    minutes: 0,
    hostname: 'box.example.org',
    short: 'box',
    cores: 2,
  });
});

test('on macOS, cpu, load and uptime come from the os module', async ({ box }) => {
  let n = 0;
  const os = {
    cpus: () => [{ times: { user: ++n, nice: 0, sys: 0, irq: 0, idle: 3 * n } }],
    loadavg: () => [1.234, 2, 3],
    uptime: () => 120,
  };
  const { values } = harness(box, { replace: { platform: 'darwin', os } });
  expect([
    (await values('cpu', { fields: ['usage'] })).usage,
    (await values('load')).load1,
    (await values('uptime')).uptime,
  ]).toEqual([25, 1.23, '2m']);
});

test('disk leaves out reserved blocks and rounds up, as df does; a missing mount is named', async ({
  box,
}) => {
  const files = {
    statfs: async () => ({ bsize: 1, frsize: 2 ** 20, blocks: 1024, bfree: 524, bavail: 473 }),
  };
  expect(await harness(box, { replace: { files } }).values('disk')).toEqual({
    percent: 52,
    free: '473M',
    total: '1.0G',
  });
  const missing = await harness(box, { config: '[disk]\nmount = "~/none"' })
    .follow('disk')
    .settled();
  expect(missing.error).toBe(`${box.path('home/none')} does not exist; check mount under [disk]`);
});

test('disk counts in blocks, not in units of transfer', async ({ box }) => {
  const blocks = 100 * 2 ** 18;
  const files = {
    statfs: async () => ({ bsize: 2 ** 20, blocks, bfree: blocks / 2, bavail: blocks / 2 }),
  };
  const processes = fakeProcesses({
    df: `Filesystem 1024-blocks\nshare 1 ${4 * blocks} 5 5 50% /\n`,
  });
  const { values } = harness(box, { replace: { files, processes, platform: 'linux' } });
  expect(await values('disk')).toEqual({ percent: 50, free: '50G', total: '100G' });
});

describe('gpu', () => {
  test('an NVIDIA card is not asked while it sleeps, nor kept awake afterwards', async ({
    box,
  }) => {
    const power = 'sys/bus/pci/devices/0000:01:00.0/power';
    box.script('bin/nvidia-smi', 'echo "$*" >> "$SANDBOX/asked"; echo "0, 37, 1, 4, 55"');
    const files = {
      'proc/driver/nvidia/gpus/0000:01:00.0/information': '',
      [`${power}/control`]: 'auto',
      [`${power}/runtime_status`]: 'suspended',
    };
    const samples = machine(box, files, { config: '[gpu]\ninterval = "100ms"' }).follow('gpu');
    expect([(await samples.settled()).values.usage, box.read('asked')]).toEqual([0, undefined]);
    box.sysroot({ [`${power}/runtime_status`]: 'active' });
    await soon(() => samples.at(-1).values.usage).toBe(37);
    expect(box.read('asked')).not.toContain('--loop');
  });

  const device = 'sys/class/drm/card1/device';
  const card = {
    [`${device}/gpu_busy_percent`]: 37,
    [`${device}/mem_info_vram_used`]: 1e9,
    [`${device}/mem_info_vram_total`]: 4e9,
    [`${device}/hwmon/hwmon4/temp1_input`]: 55_000,
    'sys/class/drm/card1-DP-1/status': 'connected',
  };

  test.for([
    [card, { usage: 37, memory_percent: 25, temp: 55 }],
    [
      { ...card, [`${device}/power/runtime_status`]: 'suspended' },
      { usage: 0, memory_percent: null, temp: null },
    ],
    [{}, {}],
  ])('from sysfs, asleep, or absent: case %#', async ([files, expected], { box }) => {
    box.env.PATH = box.path('bin');
    const { values, error } = await machine(box, files).follow('gpu').settled();
    expect([values, error]).toEqual([expected, undefined]);
  });
});
