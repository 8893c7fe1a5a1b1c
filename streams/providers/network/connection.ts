import { catchError, map, of, startWith, switchMap, type Observable } from 'rxjs';
import { abortable } from '../../operators/abortable';
import { distinctJson } from '../../operators/distinct-json';
import { defineProvider, type Context, type Sample } from '../../runtime/provider';
import { duration, segmentSettings, table } from '../../runtime/settings';
import { guessFromAddresses, routableAddresses } from './addresses';
import { followMacRoute, readSummary } from './macos';
import { readLinuxSsid } from './ssid';
import { TUNNEL_NAME } from './traffic';
import { findUplink, mediumByName, type Uplink } from './uplink';

type ConnectionContext = Context<{ interval: number }>;

const TYPES = {
  wifi: { name: 'Wi-Fi', icon: '\u{f05a9}' },
  ethernet: { name: 'Ethernet', icon: '\u{f0200}' },
  mobile: { name: 'Mobile', icon: '\u{f04a2}' },
  other: { name: 'Online', icon: '\u{f059f}' },
  offline: { name: 'Offline', icon: '\u{f05aa}' },
};
type Type = keyof typeof TYPES;

const MAC_TYPES: Readonly<Partial<Record<string, Type>>> = { WiFi: 'wifi', Ethernet: 'ethernet' };

const sampleOf = (type: Type, device?: string, ssid?: string): Sample => ({
  values: { name: ssid?.trim() ? ssid : TYPES[type].name, type, interface: device ?? null },
});

function observeMac(context: ConnectionContext): Observable<Sample> {
  const belowTunnel = () => routableAddresses(context).find(([name]) => /^en\d/.test(name))?.[0];
  const lookUp = (name: string) =>
    abortable(async (signal) => {
      const { type = '', ssid } = await readSummary(context, name, signal);
      return sampleOf(MAC_TYPES[type] ?? 'other', name, ssid);
    });
  return followMacRoute(context).pipe(
    map((routed) => (routed && TUNNEL_NAME.test(routed) ? belowTunnel() : routed)),
    switchMap((name) => (name ? lookUp(name) : of(sampleOf('offline')))),
  );
}

function observe(context: ConnectionContext): Observable<Sample> {
  const { platform, kernel, clock, config } = context;
  if (platform === 'darwin') return observeMac(context);

  function read(): Uplink | undefined {
    if (platform === 'linux') return findUplink(kernel);
    const { name } = guessFromAddresses(context);
    return name === undefined ? undefined : { name, medium: mediumByName(name) };
  }
  function named(link: Uplink | undefined): Observable<Sample> {
    const unnamed = of(sampleOf(link?.medium ?? 'offline', link?.name));
    if (link?.medium !== 'wifi' || platform !== 'linux') return unnamed;
    return abortable((signal) => readLinuxSsid(context, link.name, signal)).pipe(
      map((ssid) => sampleOf('wifi', link.name, ssid)),
      catchError(() => unnamed),
    );
  }
  return clock
    .every(config.interval)
    .pipe(startWith(undefined), map(read), distinctJson(), switchMap(named));
}

const levelOf = ({ values }: Sample) => (values.type === 'offline' ? 'warn' : undefined);

export const connection = defineProvider({
  name: 'connection',
  description:
    'How the machine is connected. It is yellow while there is no default route; no packets are sent to test it.',
  scope: 'global',
  settings: table({
    interval: duration('2s', 'Time between checks of the route. On macOS it is always 2 s.'),
    ...segmentSettings,
  }),
  segment: {
    label: ({ values }) => ({ plain: 'NET', nerd: TYPES[(values.type ?? 'other') as Type].icon }),
    format: '{name}',
    level: levelOf,
  },
  parts: [
    {
      fields: {
        name: "The Wi-Fi network's name, or else `Wi-Fi`, `Ethernet`, `Mobile`, `Online` or `Offline`. On Linux, the name needs `iw` or `nmcli`.",
        type: '`wifi`, `ethernet`, `mobile`, `other` or `offline`.',
        interface: 'The interface in use. With a VPN, it is the one that carries the VPN.',
      },
      observe,
    },
  ],
});
