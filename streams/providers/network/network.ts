import { distinctUntilChanged, switchMap, of, type Observable } from 'rxjs';
import type { InferOutput } from 'valibot';
import { attempt } from '../../system/errors';
import { abortable } from '../../operators/abortable';
import { NO_DATA, poll, pollAsync, pollRate } from '../../operators/poll';
import { defineProvider, type Context, type Sample } from '../../provider';
import { gaugeSettings, interval, table, text } from '../../runtime/settings';
import { humanBytes } from '../../text/figures';
import * as linux from './linux';
import * as macos from './macos';
import { ratesBetween, TUNNEL_NAME, type Counters } from './traffic';

const ADDRESS_INTERVAL_MS = 10_000;

const settings = table({
  interval: interval('2s'),
  interface: text('Measure this interface alone. By default, all physical ones.'),
  ...gaugeSettings({ warn: 50e6, critical: 100e6, width: 4 }),
});
type NetworkContext = Context<InferOutput<typeof settings>>;

function observeRates(context: NetworkContext): Observable<Sample> {
  const { config, kernel, processes, clock } = context;
  let before: { counters: Counters; at: number } | undefined;
  let chosen = { among: '', names: [] as string[] };
  const advance = (all: Counters, choose: (names: string[]) => string[]) => {
    const names = [...all.keys()];
    if (chosen.among !== names.join()) {
      chosen = {
        among: names.join(),
        names: config.interface ? [config.interface] : choose(names),
      };
    }
    const previous = before;
    const counters = new Map([...all].filter(([name]) => chosen.names.includes(name)));
    before = { counters, at: clock.now() };
    if (!previous) return undefined;
    if (counters.size === 0) return NO_DATA;
    const exact = ratesBetween(previous.counters, counters, before.at - previous.at);
    return { values: { down: humanBytes(exact.down), up: humanBytes(exact.up) }, exact };
  };
  return pollRate(context, config.interval, () => {
    if (context.platform !== 'darwin') {
      const counters = linux.parseNetDev(kernel.read('/proc/net/dev') ?? '');
      return advance(counters, (names) => linux.chooseCounted(kernel, names));
    }
    return processes
      .output({ file: '/usr/sbin/netstat', args: ['-ibn'] })
      .then((output) =>
        advance(macos.parseNetstatCounters(output), (names) =>
          names.filter((n) => /^en\d/.test(n)),
        ),
      );
  });
}

function addressesOf({ os }: NetworkContext) {
  return attempt(() => os.networkInterfaces()) ?? {};
}

function addressSample(context: NetworkContext, name: string | undefined, vpn: boolean): Sample {
  const addresses = (name && addressesOf(context)[name]) || [];
  const address =
    addresses.find(({ family }) => family === 'IPv4') ?? addresses.find(({ scopeid }) => !scopeid);
  return { values: { interface: name ?? null, ip: address?.address ?? null, vpn } };
}

async function macInterface({ config, processes }: NetworkContext, signal: AbortSignal) {
  if (config.interface) return config.interface;
  const args = ['-n', 'get', 'default'];
  const route = await processes.optionalOutput({ file: '/sbin/route', args, signal });
  return macos.parseDefaultRoute(route ?? '');
}

function observeAddress(context: NetworkContext): Observable<Sample> {
  const { config, kernel } = context;
  if (context.platform !== 'darwin') {
    return poll(context, ADDRESS_INTERVAL_MS, () =>
      addressSample(
        context,
        config.interface ?? linux.defaultInterface(kernel),
        linux.hasTunnel(kernel),
      ),
    );
  }
  return pollAsync(context, ADDRESS_INTERVAL_MS, async (signal) => {
    // macOS keeps several utun interfaces of its own, with link-local IPv6 addresses only.
    const vpn = Object.entries(addressesOf(context)).some(
      ([name, all]) => TUNNEL_NAME.test(name) && all?.some(({ family }) => family === 'IPv4'),
    );
    return addressSample(context, await macInterface(context, signal), vpn);
  });
}

function observeSsid(context: NetworkContext): Observable<Sample> {
  const ask = async (signal: AbortSignal, file: string, ...args: string[]) =>
    (await context.processes.optionalOutput({ file, args, signal, env: { LC_ALL: 'C' } })) ?? '';
  if (context.platform === 'darwin') {
    return pollAsync(context, 3 * ADDRESS_INTERVAL_MS, async (signal) => {
      const name = await macInterface(context, signal);
      const summary = name ? await ask(signal, '/usr/sbin/ipconfig', 'getsummary', name) : '';
      return { values: { ssid: macos.parseIpconfigSsid(summary) ?? null } };
    });
  }
  // No kernel file names the network, so a program is asked, but only when the link changes.
  const lookUp = async (name: string, signal: AbortSignal) => {
    const list = ['-t', '-f', 'active,ssid', 'device', 'wifi', 'list', '--rescan', 'no'];
    const ssid =
      linux.parseIwLink(await ask(signal, 'iw', 'dev', name, 'link')) ??
      linux.parseNmcli(await ask(signal, 'nmcli', ...list));
    return { values: { ssid: ssid ?? null } };
  };
  return poll(context, ADDRESS_INTERVAL_MS, () => ({
    values: { ...linux.wirelessLink(context.kernel) },
  })).pipe(
    distinctUntilChanged(
      (a, b) => a.values.name === b.values.name && a.values.mark === b.values.mark,
    ),
    switchMap(({ values: { name } }) =>
      typeof name === 'string' ? abortable((signal) => lookUp(name, signal)) : of(NO_DATA),
    ),
  );
}

export const network = defineProvider({
  name: 'network',
  description: 'Traffic and the present connection. Thresholds are in bytes a second, downwards.',
  scope: 'global',
  settings,
  segment: {
    label: { plain: 'NET', nerd: '\u{f06f3}' },
    format: '↓{down} ↑{up}',
    gauge: { field: 'down', toCritical: true },
    show: { down: humanBytes, up: humanBytes },
  },
  parts: [
    {
      fields: {
        down: 'Bytes received a second, such as `1.5M`.',
        up: 'Bytes sent a second.',
      },
      observe: observeRates,
    },
    {
      fields: {
        interface: 'The interface of the default route.',
        ip: "That interface's address.",
        vpn: 'Whether a tunnel interface is up.',
      },
      observe: observeAddress,
    },
    {
      fields: { ssid: "The wireless network's name. On Linux it needs `iw` or `nmcli`." },
      observe: observeSsid,
    },
  ],
});
