import type { NetworkInterfaceInfo } from 'node:os';
import { map, type Observable } from 'rxjs';
import { poll } from '../../runtime/poll';
import { defineProvider, type Sample } from '../../runtime/provider';
import { gaugeSettings, interval, segmentSettings, table, text } from '../../runtime/settings';
import type { System } from '../../system/system';
import { humanBytes } from '../../text/numbers';
import { addressesOf, guessFromAddresses } from './addresses';
import { findTunnel } from './interfaces';
import * as linux from './linux';
import { followMacRoute } from './macos';
import { observeRates, type NetworkContext } from './rates';
import { observeSsid } from './ssid';

const ADDRESS_INTERVAL_MS = 10_000;

const settings = table({
  interval: interval('2s'),
  interface: text('Measure only this interface. By default, all physical interfaces are added up.'),
  ...gaugeSettings({ warn: 50e6, critical: 100e6, width: 4 }),
});

function mainAddress(addresses: readonly NetworkInterfaceInfo[] = []): string | null {
  const main =
    addresses.find(({ family }) => family === 'IPv4') ?? addresses.find(({ scopeid }) => !scopeid);
  return main?.address ?? null;
}

function addressSample(
  context: NetworkContext,
  routed: string | undefined,
  tunnel: string | undefined,
): Sample {
  const name = context.config.interface ?? routed;
  return {
    values: {
      interface: name ?? null,
      ip: mainAddress(addressesOf(context)[name ?? '']),
      online: routed !== undefined,
      vpn: tunnel !== undefined,
      vpn_name: tunnel ?? null,
    },
  };
}

function findVpn(system: System): string | undefined {
  const { kernel, platform } = system;
  if (platform !== 'linux') return guessFromAddresses(system).vpn;
  return findTunnel(kernel, (name) =>
    linux.gatewayInterfaces(kernel).some((other) => other !== name),
  );
}

function observeAddress(context: NetworkContext): Observable<Sample> {
  const { kernel, platform } = context;
  if (platform === 'darwin') {
    return followMacRoute(context).pipe(
      map((name) => addressSample(context, name, findVpn(context))),
    );
  }
  return poll(context, ADDRESS_INTERVAL_MS, () => {
    const name =
      platform === 'linux' ? linux.defaultInterfaces(kernel)[0] : guessFromAddresses(context).name;
    return addressSample(context, name, findVpn(context));
  });
}

export const network = defineProvider({
  name: 'network',
  description:
    'Network traffic and connection details. Thresholds apply to the download rate, in bytes per second.',
  scope: 'global',
  settings,
  aliases: { vpn_active: 'vpn' },
  segment: {
    label: { plain: 'NET', nerd: '\u{f06f3}' },
    format: '↓{down} ↑{up}',
    gauge: { field: 'down', toCritical: true },
    show: { down: humanBytes, up: humanBytes },
  },
  parts: [
    {
      fields: {
        down: 'Bytes received per second, such as `1.5M`.',
        up: 'Bytes sent per second.',
      },
      observe: observeRates,
    },
    {
      fields: {
        interface: 'The interface of the default route.',
        ip: "The IP address of the default route's interface.",
        online: 'Whether there is a default route. No packets are sent to test it.',
        vpn: 'Whether a VPN (tunnel) interface is up.',
        vpn_name: 'The name of the VPN interface.',
      },
      observe: observeAddress,
    },
    {
      fields: {},
      family: {
        prefix: 'ip_',
        example: 'ip_IFACE',
        about:
          'The IP address of a named interface, such as `ip_tun0`. Write a dot in the name as `_`.',
      },
      observe: (context) =>
        poll(context, context.config.interval, () => ({
          values: Object.fromEntries(
            Object.entries(addressesOf(context)).map(([name, all]) => [
              `ip_${name.replace(/[^\w-]/g, '_')}`,
              mainAddress(all),
            ]),
          ),
        })),
    },
    {
      fields: { ssid: "The Wi-Fi network's name. On Linux, this needs `iw` or `nmcli`." },
      observe: observeSsid,
    },
  ],
});

export const vpn = defineProvider({
  name: 'vpn',
  description: 'The VPN that is connected. Its segment is empty when there is none.',
  scope: 'global',
  settings: table({ interval: interval('10s'), ...segmentSettings }),
  segment: { label: { plain: 'VPN', nerd: '\uf023' }, format: '{name}' },
  parts: [
    {
      fields: { name: 'The name of its interface, such as `wg0`.' },
      observe: (context) =>
        poll(context, context.config.interval, () => ({
          values: { name: findVpn(context) ?? null },
        })),
    },
  ],
});
