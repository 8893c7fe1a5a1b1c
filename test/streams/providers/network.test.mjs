import fs from 'node:fs';
import { NEVER } from 'rxjs';
import { vi } from 'vitest';
import { becomeMac } from '../../../e2e/support/macos.mjs';
import { Meter } from '../../../streams/providers/network/traffic';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

const MB = 1_000_000;
const dev = (counters) =>
  `Inter-|   Receive\n face |bytes\n${Object.entries(counters)
    .map(([name, bytes]) => `${name.padStart(6)}:${bytes} 1 0 0 0 0 0 0 ${bytes / 2} 1 0 0 0 0 0 0`)
    .join('\n')}`;

test.for([
  [
    'a bond and its member count once, and docker not at all',
    ['eth0'],
    { lo: 9 * MB, bond0: MB, eth0: MB, docker0: 7 * MB, tun0: MB },
    MB,
  ],
  [
    'the same with no device to tell by',
    [],
    { lo: 9 * MB, bond0: MB, eth0: MB, docker0: 7 * MB, veth1: MB },
    MB,
  ],
  ['two cards add up', ['eth0', 'wlan0'], { eth0: MB, wlan0: MB }, 2 * MB],
  ['a counter that was reset', ['eth0'], { eth0: -100 }, 0],
])('%s', async ([, physical, gains, bytes], { box }) => {
  useVirtualTime();
  const after = (share) =>
    dev(
      Object.fromEntries(Object.entries(gains).map(([name, gain]) => [name, 1000 + share * gain])),
    );
  box.sysroot({
    'proc/net/dev': after(0),
    ...Object.fromEntries(physical.map((name) => [`sys/class/net/${name}/device/vendor`, 1])),
  });
  const samples = harness(box).follow('network', { fields: ['down'] });
  box.sysroot({ 'proc/net/dev': after(1) });
  await vi.advanceTimersByTimeAsync(100);
  expect(samples.at(-1).exact).toEqual({ down: bytes * 10, up: bytes * 5 });
});

test('a virtual function and its master count once', async ({ box }) => {
  useVirtualTime();
  const counters = (bytes) => ({ 'proc/net/dev': dev({ eth0: bytes, enP1s1: bytes }) });
  box.sysroot({
    ...counters(0),
    'sys/class/net/eth0/device/x': 1,
    'sys/class/net/enP1s1/device/x': 1,
  });
  fs.symlinkSync('../eth0', box.path('sysroot/sys/class/net/enP1s1/master'));
  const samples = harness(box).follow('network', { fields: ['down'] });
  box.sysroot(counters(MB));
  await vi.advanceTimersByTimeAsync(100);
  expect(samples.at(-1).exact.down).toBe(10 * MB);
});

test.for([
  ['one false reading', [5e9, 0, 5e9, 5e9 + 7], [0, 0, 7]],
  ['two', [5e9, 0, 0, 5e9 + 7], [0, 0, 7]],
  ['a reset', [5e9, 0, 7, 9], [0, 7, 2]],
  ['an absurd leap', [0, 50e9, 50e9 + 7], [0, 7]],
])('a counter with %s', ([, readings, rates]) => {
  const meter = new Meter();
  const seen = readings.map(
    (down, i) => meter.rates(new Map([['a', { down, up: 0 }]]), 1000 * i)?.down,
  );
  expect(seen).toEqual([undefined, ...rates]);
});

test.for([
  ['vpn0', { tun_flags: '0x1001', type: 65_534 }, true],
  ['office', { tun_flags: '0x1002', type: 1 }, true],
  ['tap0', { tun_flags: '0x1002', type: 1, 'master/x': '' }, false],
  ['tunl0', { type: 768 }, false],
  ['wg-lan', { type: 1, 'device/x': '' }, false],
  ['wwan0', { type: 65_534, uevent: 'DEVTYPE=wwan' }, false],
  ['ppp0', { type: 512 }, false],
])('%s with %j is a VPN: %s', async ([name, files, vpn], { box }) => {
  for (const [file, text] of Object.entries({ ...files, operstate: 'unknown' })) {
    box.sysroot({ [`sys/class/net/${name}/${file}`]: text });
  }
  expect((await harness(box).values('network', { fields: ['vpn'] })).vpn).toBe(vpn);
});

const route = (name, metric) =>
  `${name}\t00000000\t0102A8C0\t0003\t0\t0\t${metric}\t00000000\t0\t0\t0`;
const os = {
  networkInterfaces: () => ({
    wlan0: [
      { family: 'IPv6', address: 'fe80::1', scopeid: 2 },
      { family: 'IPv4', address: '192.0.2.7' },
    ],
    en0: [{ family: 'IPv4', address: '192.0.2.8' }],
    utun0: [{ family: 'IPv6' }],
  }),
};

test('the connection, with the name asked for once for each association', async ({ box }) => {
  useVirtualTime();
  box.sysroot({
    'proc/net/route': ['Iface\tDestination', route('eth0', 700), route('wlan0', 600)].join('\n'),
    'sys/class/net/wlan0/wireless/x': '',
    'sys/class/net/wlan0/operstate': 'up',
    'sys/class/net/office/uevent': 'DEVTYPE=wireguard',
    'sys/class/net/office/operstate': 'unknown',
  });
  const optionalOutput = vi.fn(
    async () => 'Connected to 00:00:5e:00:53:01 (on wlan0)\n\tSSID: Caf\\xc3\\xa9\n',
  );
  const samples = harness(box, { replace: { os, processes: { optionalOutput } } }).follow(
    'network',
    { fields: ['ip', 'ssid'] },
  );
  await vi.advanceTimersByTimeAsync(60_000);
  expect(samples.at(-1).values).toEqual({
    interface: 'wlan0',
    ip: '192.0.2.7',
    online: true,
    vpn: true,
    vpn_name: 'office',
    ssid: 'Café',
  });
  box.sysroot({ 'sys/class/net/wlan0/carrier_changes': 4 });
  await vi.advanceTimersByTimeAsync(60_000);
  expect(optionalOutput).toHaveBeenCalledTimes(2);
});

test('on macOS, from netstat, route and ipconfig', async ({ box }) => {
  becomeMac(box);
  const { values } = harness(box, { config: '[network]\ninterval = "1s"', replace: { os } });
  expect(await values('network')).toMatchObject({
    down: '10K',
    up: '20K',
    interface: 'en0',
    ip: '192.0.2.8',
    vpn: false,
    ssid: 'Home',
  });
});

test('on macOS, route runs once for all fields, and then only when an address changes', async ({
  box,
}) => {
  useVirtualTime();
  box.env.STATUSD_PLATFORM = 'darwin';
  const interfaces = { en0: [{ family: 'IPv4', address: '192.0.2.8' }] };
  const started = [];
  let routed = 'en0';
  const processes = {
    lines: () => NEVER,
    optionalOutput: async ({ file }) => (started.push(file), `interface: ${routed}`),
  };
  const samples = harness(box, {
    replace: { processes, os: { networkInterfaces: () => interfaces } },
  }).follow('network');
  await vi.advanceTimersByTimeAsync(10_000);
  interfaces.awdl0 = [{ family: 'IPv6', address: 'fe80::2', scopeid: 9 }];
  await vi.advanceTimersByTimeAsync(600_000);
  expect(started).toEqual(['route', 'ipconfig']);

  interfaces.en7 = [{ family: 'IPv4', address: '192.0.2.9' }];
  await vi.advanceTimersByTimeAsync(3000);
  routed = 'en7';
  await vi.advanceTimersByTimeAsync(600_000);
  expect(samples.at(-1).values).toMatchObject({ interface: 'en7', ip: '192.0.2.9' });
  expect(started.filter((file) => file === 'route')).toHaveLength(3);
});
