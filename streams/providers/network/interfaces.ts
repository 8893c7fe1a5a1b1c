import type { Kernel } from '../../system/kernel';
import { TUNNEL_NAME } from './traffic';

export const NET = '/sys/class/net';

/** The kernel's numbers for kinds of link. `none` has no link layer: tun, WireGuard, xfrm. */
const ARPHRD = { ethernet: 1, ppp: 512, loopback: 772, none: 65_534 };
/** Only the name distinguishes a container's end of a veth pair from the host's. */
const INTERNAL_NAME = /^(lo$|docker|br-|veth|virbr|vnet|cni|flannel|cali|lx[cd]|podman|dummy|ifb)/;
const STACKED_NAME = /^(bond|br|team)\d|\.\d+$/;

export function describeInterface(kernel: Kernel, name: string) {
  const entries = kernel.list(`${NET}/${name}`);
  const read = (file: string) => kernel.read(`${NET}/${name}/${file}`) ?? '';
  const kind = /^DEVTYPE=(.*)/m.exec(read('uevent'))?.[1] ?? '';
  const type = Number(read('type'));
  const isPhysical = entries.includes('device');
  const isAbove = (entry: string) => entry === 'master' || entry.startsWith('upper_');
  const saysTunnel =
    entries.includes('tun_flags') ||
    /wireguard|amneziawg|ovpn|^vti|^ppp$/.test(kind) ||
    type === ARPHRD.ppp ||
    (type === ARPHRD.none && kind !== 'wwan');
  return {
    name,
    isPhysical,
    isEthernet: type === ARPHRD.ethernet,
    isWireless: entries.includes('wireless') || entries.includes('phy80211'),
    isMobile: kind === 'wwan',
    /** The interfaces below a bridge, a bond or a VLAN. */
    lower: entries.flatMap((entry) => /^lower_(.+)/.exec(entry)?.[1] ?? []),
    /** A route stays when its cable is pulled out. */
    isDown: () => ['down', 'lowerlayerdown', 'dormant'].includes(read('operstate')),
    isPpp: type === ARPHRD.ppp || kind === 'ppp',
    isTunnel: !isPhysical && (saysTunnel || (!type && TUNNEL_NAME.test(name))),
    isUp: () => ['up', 'unknown'].includes(read('operstate')),
    isEnslaved: entries.includes('master'),
    /** A virtual function, or a switch's uplink: the device above it counts the same bytes. */
    isDuplicate: entries.some(
      (entry) => isAbove(entry) && kernel.list(`${NET}/${name}/${entry}`).includes('device'),
    ),
    isInternal: type === ARPHRD.loopback || kind === 'bridge' || INTERNAL_NAME.test(name),
    isStacked:
      /^(bond|vlan|team)$/.test(kind) ||
      entries.some((entry) => entry.startsWith('lower_')) ||
      STACKED_NAME.test(name),
  };
}

/**
 * Bonds, bridges, VLANs and tunnels repeat the bytes of a physical interface, so only those with
 * a device count. A container has none: there, what is nearest to one counts.
 */
export function chooseCounted(kernel: Kernel, names: readonly string[]): string[] {
  const all = names.map((name) => describeInterface(kernel, name));
  const outward = all.filter(({ isInternal }) => !isInternal);
  const choices = [
    all.filter(({ isPhysical, isDuplicate }) => isPhysical && !isDuplicate),
    outward.filter(({ isTunnel, isStacked }) => !isTunnel && !isStacked),
    outward.filter(({ isTunnel }) => !isTunnel),
    outward,
  ];
  return choices.find((some) => some.length > 0)?.map(({ name }) => name) ?? [];
}

/** A tunnel that is up. A tap in a bridge is a virtual machine's; PPP with no gateway below it is DSL. */
export function findTunnel(
  kernel: Kernel,
  hasGateway: (besides: string) => boolean,
): string | undefined {
  return kernel.list(NET).find((name) => {
    const { isTunnel, isUp, isEnslaved, isPpp } = describeInterface(kernel, name);
    return isTunnel && !isEnslaved && isUp() && (!isPpp || hasGateway(name));
  });
}
