import { vi } from 'vitest';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

const GATEWAY = '0102A8C0';
const route = (name, { metric = 0, to = '00000000', via = GATEWAY } = {}) =>
  [name, to, via, '0003', 0, 0, metric, to === '00000000' ? to : 'FFFFFFFF', 0, 0, 0].join('\t');
const routes = (...rows) => ({
  'proc/net/route': ['Iface\tDestination\tGateway', ...rows].join('\n'),
});
const ipv6 = (name) => ({
  'proc/net/ipv6_route': `${'0'.repeat(32)} 00 ${'0'.repeat(32)} 00 ${'0'.repeat(32)} 00000400 1 0 00000003 ${name}`,
});

const INTERFACES = {
  eth0: { type: 1, operstate: 'up', 'device/x': '' },
  eth1: { type: 1, operstate: 'down', 'device/x': '' },
  wlan0: { type: 1, operstate: 'up', 'device/x': '', 'phy80211/x': '' },
  wwan0: { type: 65_534, operstate: 'unknown', uevent: 'DEVTYPE=wwan' },
  wg0: { type: 65_534, operstate: 'unknown', uevent: 'DEVTYPE=wireguard' },
  ppp0: { type: 512, operstate: 'unknown' },
  bond0: { type: 1, operstate: 'up', 'lower_eth1/x': '', 'lower_wlan0/x': '' },
};

function onLinux(box, files, ask = async () => '\tSSID: Home\n') {
  useVirtualTime();
  for (const [name, own] of Object.entries(INTERFACES)) {
    for (const [file, text] of Object.entries(own)) {
      box.sysroot({ [`sys/class/net/${name}/${file}`]: text });
    }
  }
  box.sysroot(files);
  return follow(box, {}, ask);
}

function follow(box, replace, ask) {
  const optionalOutput = vi.fn(ask);
  const { follow, draw } = harness(box, { replace: { ...replace, processes: { optionalOutput } } });
  const samples = follow('connection');
  async function after(ms) {
    await vi.advanceTimersByTimeAsync(ms);
    return Object.values(samples.at(-1).values).join(' ').trim();
  }
  return { after, optionalOutput, drawn: (icons) => draw('connection', samples.at(-1), icons) };
}

test.for([
  [
    'the lowest metric',
    routes(route('wlan0', { metric: 600 }), route('eth0', { metric: 100 })),
    'Ethernet ethernet eth0',
  ],
  [
    'a cable that is pulled out',
    routes(route('eth1'), route('wlan0', { metric: 600 })),
    'Home wifi wlan0',
  ],
  ['only that cable', routes(route('eth1')), 'Offline offline'],
  [
    'a VPN',
    routes(route('wg0', { via: '00000000' }), route('wlan0', { metric: 600 })),
    'Home wifi wlan0',
  ],
  [
    'a VPN that replaced the route',
    routes(route('wg0'), route('eth0', { to: '010200C0' })),
    'Ethernet ethernet eth0',
  ],
  ['a VPN with nothing below it', { ...routes(), ...ipv6('wg0') }, 'Offline offline'],
  ['IPv6 alone', { ...routes(), ...ipv6('wlan0') }, 'Home wifi wlan0'],
  ['a bond that has fallen back on Wi-Fi', routes(route('bond0')), 'Home wifi wlan0'],
  ['a modem', routes(route('wwan0')), 'Mobile mobile wwan0'],
  ['DSL', routes(route('ppp0', { via: '00000000' })), 'Ethernet ethernet ppp0'],
])('on Linux, with %s', async ([, files, expected], { box }) => {
  expect(await onLinux(box, files).after(1)).toBe(expected);
});

test.for([
  ['no program', async () => undefined],
  ['a program that hangs', () => Promise.reject(new Error('iw timed out'))],
])('with %s to give the name, it is Wi-Fi', async ([, ask], { box }) => {
  expect(await onLinux(box, routes(route('wlan0')), ask).after(1)).toBe('Wi-Fi wifi wlan0');
});

test('it follows the route, and asks for the name only when the link changes', async ({ box }) => {
  const { after, optionalOutput, drawn } = onLinux(box, routes(route('wlan0')));
  await after(60_000);
  expect([optionalOutput.mock.calls.length, drawn('plain').source, drawn('nerd').source]).toEqual([
    1,
    'NET Home',
    '\u{f05a9} Home',
  ]);
  optionalOutput.mockResolvedValue('SSID: Office');
  box.sysroot({ 'sys/class/net/wlan0/carrier_changes': 4 });
  expect(await after(2500)).toBe('Office wifi wlan0');
  box.sysroot(routes());
  expect(await after(2500)).toBe('Offline offline');
  expect(drawn('plain').source).toContain('bg=colour220]Offline');
});

test.for([
  ['en0', '  InterfaceType : WiFi\n  SSID : Home', 'Home wifi en0'],
  ['en0', '  InterfaceType : WiFi\n  SSID : <redacted>', 'Wi-Fi wifi en0'],
  ['en0', '  InterfaceType : WiFi', 'Wi-Fi wifi en0'],
  ['en0', '  InterfaceType : Ethernet', 'Ethernet ethernet en0'],
  ['en0', undefined, 'Online other en0'],
  ['utun4', '  BSSID : <redacted>\n  SSID : <redacted>', 'Wi-Fi wifi en0'],
  ['', undefined, 'Offline offline'],
])('on macOS, with the route on %j and %j', async ([routed, summary, expected], { box }) => {
  useVirtualTime();
  box.env.STATUSD_PLATFORM = 'darwin';
  const address = [{ family: 'IPv4', address: '192.0.2.8' }];
  const os = {
    networkInterfaces: () => ({
      utun0: [{ address: 'fe80::1', scopeid: 5 }],
      utun4: address,
      en0: address,
    }),
  };
  const { after, optionalOutput } = follow(box, { os }, async ({ file, args }) =>
    file === 'route' ? `  interface: ${args.includes('-inet6') ? 'utun0' : routed}` : summary,
  );
  expect(await after(10_000)).toBe(expected);
  optionalOutput.mockClear();
  await after(600_000);
  expect(optionalOutput).not.toHaveBeenCalled();
});
