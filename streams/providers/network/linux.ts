import type { Kernel } from '../../system/kernel';
import { TUNNEL_NAME, type Counters } from './traffic';

const NET = '/sys/class/net';
const VIRTUAL_NAME = /^(lo$|docker|br-|veth|virbr|vnet|cni|flannel|cali|lx[cd]|podman|dummy|ifb)/;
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

/**
 * Bonds, bridges, VLANs and tunnels repeat the bytes of a physical interface, so only those with
 * a device count. A container has none: there, what is neither internal nor enslaved counts.
 */
export function chooseCounted(kernel: Kernel, names: readonly string[]): string[] {
  const entries = new Map(names.map((name) => [name, kernel.list(`${NET}/${name}`)]));
  const has = (name: string, entry: string) => entries.get(name)?.includes(entry);
  const physical = names.filter((name) => has(name, 'device'));
  if (physical.length > 0) return physical;
  const outward = names.filter((name) => !VIRTUAL_NAME.test(name) && !TUNNEL_NAME.test(name));
  const base = outward.filter((name) => !/^(bond|br|team)\d|\.\d+$/.test(name));
  return base.length > 0 ? base : outward;
}

/** The interface of the default route with the lowest metric; IPv4 before IPv6. */
export function defaultInterface(kernel: Kernel): string | undefined {
  const rows = (path: string) =>
    (kernel.read(path) ?? '').split('\n').map((row) => row.split(/\s+/));
  const best = (routes: { name?: string; flags?: string; metric: number }[]) =>
    routes
      .filter(
        ({ flags = '' }) => (Number.parseInt(flags, 16) & (ROUTE_UP | ROUTE_REJECT)) === ROUTE_UP,
      )
      .sort((a, b) => a.metric - b.metric)[0]?.name;
  return (
    best(
      rows('/proc/net/route')
        .filter((row) => row[1] === '00000000' && row[7] === '00000000')
        .map((row) => ({ name: row[0], flags: row[3], metric: Number(row[6]) })),
    ) ??
    best(
      rows('/proc/net/ipv6_route')
        .filter((row) => row[1] === '00')
        .map((row) => ({ name: row[9], flags: row[8], metric: Number.parseInt(row[5] ?? '', 16) })),
    )
  );
}

/** A tunnel that is up. A tap in a bridge belongs to a virtual machine. */
export function hasTunnel(kernel: Kernel): boolean {
  return kernel.list(NET).some((name) => {
    const read = (file: string) => kernel.read(`${NET}/${name}/${file}`) ?? '';
    const tunnel = TUNNEL_NAME.test(name) || read('uevent').includes('DEVTYPE=wireguard');
    const up = tunnel && ['up', 'unknown'].includes(read('operstate'));
    return up && !kernel.list(`${NET}/${name}`).includes('master');
  });
}

/** The connected wireless interface, with a mark that changes each time it associates. */
export function wirelessLink(kernel: Kernel): { name: string; mark: string } | undefined {
  const name = kernel.list(NET).find((candidate) => {
    const entries = kernel.list(`${NET}/${candidate}`);
    const wireless = entries.includes('wireless') || entries.includes('phy80211');
    return wireless && kernel.read(`${NET}/${candidate}/operstate`) === 'up';
  });
  return name ? { name, mark: kernel.read(`${NET}/${name}/carrier_changes`) ?? '' } : undefined;
}

/** The output of `iw dev NAME link`, which writes other than ASCII as `\xNN`. */
export function parseIwLink(text: string): string | undefined {
  const escaped = /^\s*SSID: (.*)$/m.exec(text)?.[1];
  const bytes = escaped?.replace(/\\x(\w\w)/g, (_, hex: string) =>
    String.fromCharCode(+`0x${hex}`),
  );
  return bytes && Buffer.from(bytes, 'latin1').toString();
}

/** The output of `nmcli -t -f active,ssid device wifi list`. */
export function parseNmcli(text: string): string | undefined {
  return /^yes:(.*)$/m.exec(text)?.[1]?.replace(/\\(.)/g, '$1');
}
