import type { Kernel } from '../../system/kernel';
import { describeInterface, NET } from './interfaces';
import { defaultInterfaces, gatewayInterfaces } from './linux';

export type Medium = 'wifi' | 'ethernet' | 'mobile';

export interface Uplink {
  name: string;
  medium: Medium;
  /** Changes each time that a wireless interface joins a network. */
  generation?: string;
}

/** Bridges, bonds and VLANs can be stacked, but not without end. */
const DEEPEST_STACK = 4;

/** For where the system does not say what an interface is. */
export function mediumByName(name: string): Medium {
  if (/^(wl|wifi)/.test(name)) return 'wifi';
  return /^(ww|rmnet|ccmni)/.test(name) ? 'mobile' : 'ethernet';
}

/** The interface that carries this one's packets. A bond or a bridge prefers a cable. */
function carrierOf(kernel: Kernel, name: string, depth = DEEPEST_STACK): Uplink {
  const { isWireless, isMobile, lower } = describeInterface(kernel, name);
  if (isWireless) {
    return { name, medium: 'wifi', generation: kernel.read(`${NET}/${name}/carrier_changes`) };
  }
  const below = (depth > 0 ? lower : [])
    .filter((one) => kernel.read(`${NET}/${one}/operstate`) === 'up')
    .map((one) => carrierOf(kernel, one, depth - 1));
  const [first] = below;
  if (first && below.every(({ medium }) => medium !== 'ethernet')) return first;
  return { name, medium: isMobile ? 'mobile' : 'ethernet' };
}

/** How Linux reaches other networks. A VPN's route does not count, since it outlasts the link below it. */
export function findUplink(kernel: Kernel): Uplink | undefined {
  const routed = defaultInterfaces(kernel);
  if (routed.length === 0) return undefined;
  const described = (names: string[]) =>
    names.map((name) => describeInterface(kernel, name)).filter(({ isDown }) => !isDown());
  const defaults = described(routed);
  const chosen =
    defaults.find(({ isTunnel }) => !isTunnel) ??
    // A VPN that replaces the default route keeps one to its own server.
    (defaults.length > 0
      ? described(gatewayInterfaces(kernel)).find(({ isTunnel }) => !isTunnel)
      : undefined) ??
    // DSL, or the tap of a rootless container.
    defaults.find(({ isPpp, isEthernet }) => isPpp || isEthernet);
  return chosen && carrierOf(kernel, chosen.name);
}
