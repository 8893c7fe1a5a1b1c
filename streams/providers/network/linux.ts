import type { Kernel } from '../../system/kernel';
import { NET } from './interfaces';
import type { Counters } from './traffic';

const ROUTE_UP = 0x1;
const ROUTE_REJECT = 0x200;

export function parseNetDev(text: string): Counters {
  const counters: Counters = new Map();
  for (const [, name = '', numbers = ''] of text.matchAll(/^ *(\S+): *(\d[\d ]*)$/gm)) {
    const columns = numbers.split(/ +/).map(Number);
    counters.set(name, { down: columns[0] ?? 0, up: columns[8] ?? 0 });
  }
  return counters;
}

const rowsOf = (kernel: Kernel, path: string) =>
  (kernel.read(path) ?? '').split('\n').map((row) => row.split(/\s+/));

/** The interfaces of the default routes, from the lowest metric; IPv4 before IPv6. */
export function defaultInterfaces(kernel: Kernel): string[] {
  const ranked = (routes: { name?: string; flags?: string; metric: number }[]) =>
    routes
      .filter(
        ({ flags = '' }) => (Number.parseInt(flags, 16) & (ROUTE_UP | ROUTE_REJECT)) === ROUTE_UP,
      )
      .sort((a, b) => a.metric - b.metric)
      .flatMap(({ name }) => name ?? []);
  const ipv4 = rowsOf(kernel, '/proc/net/route')
    .filter((row) => row[1] === '00000000' && row[7] === '00000000')
    .map((row) => ({ name: row[0], flags: row[3], metric: Number(row[6]) }));
  const ipv6 = rowsOf(kernel, '/proc/net/ipv6_route')
    .filter((row) => row[1] === '00')
    .map((row) => ({ name: row[9], flags: row[8], metric: Number.parseInt(row[5] ?? '', 16) }));
  return [...new Set([...ranked(ipv4), ...ranked(ipv6)])];
}

/** The interfaces that have some route through a gateway. */
export function gatewayInterfaces(kernel: Kernel): string[] {
  const rows = rowsOf(kernel, '/proc/net/route').slice(1);
  const names = rows.flatMap(([name = '', , gateway = '']) =>
    Number.parseInt(gateway, 16) > 0 ? name : [],
  );
  return [...new Set(names)];
}

/** The connected wireless interface, with a counter that changes each time it associates. */
export function wirelessLink(kernel: Kernel): { name: string; generation: string } | undefined {
  const name = kernel.list(NET).find((candidate) => {
    const entries = kernel.list(`${NET}/${candidate}`);
    const wireless = entries.includes('wireless') || entries.includes('phy80211');
    return wireless && kernel.read(`${NET}/${candidate}/operstate`) === 'up';
  });
  return name
    ? { name, generation: kernel.read(`${NET}/${name}/carrier_changes`) ?? '' }
    : undefined;
}

/** The output of `iw dev NAME link`, which writes other than ASCII as `\xNN`. */
export function parseIwLink(text: string): string | undefined {
  const escaped = /^[ \t]*SSID: (.*)$/m.exec(text)?.[1];
  const bytes = escaped?.replace(/\\x(\w\w)/g, (_, hex: string) =>
    String.fromCharCode(+`0x${hex}`),
  );
  return bytes && Buffer.from(bytes, 'latin1').toString();
}

/** The output of `nmcli -t -f active,ssid device wifi list`. */
export function parseNmcli(text: string): string | undefined {
  return /^yes:(.*)$/m.exec(text)?.[1]?.replace(/\\(.)/g, '$1');
}
