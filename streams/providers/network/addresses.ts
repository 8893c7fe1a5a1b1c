import type { NetworkInterfaceInfo } from 'node:os';
import { attempt } from '../../system/errors';
import type { System } from '../../system/system';
import { TUNNEL_NAME } from './traffic';

export function addressesOf({ os }: System) {
  return attempt(() => os.networkInterfaces()) ?? {};
}

/** macOS keeps several interfaces of its own, with link-local IPv6 addresses only. */
const isRoutable = ({ internal, scopeid, address }: NetworkInterfaceInfo) =>
  !internal && !scopeid && !/^(fe80:|169\.254\.)/.test(address);

/** Each interface that can reach another network, with the addresses that it would use. */
export function routableAddresses(system: System): [name: string, addresses: string[]][] {
  return Object.entries(addressesOf(system)).flatMap(([name, all = []]) => {
    const addresses = all.filter(isRoutable).map(({ address }) => address);
    return addresses.length > 0 ? [[name, addresses]] : [];
  });
}

/** Where routes cannot be read: the first interface with an address, and tunnels by their names. */
export function guessFromAddresses(system: System) {
  const names = Object.entries(addressesOf(system)).flatMap(([name, all]) =>
    all?.some(({ family, internal }) => family === 'IPv4' && !internal) ? name : [],
  );
  return {
    name: names.find((name) => !TUNNEL_NAME.test(name)),
    vpn: names.find((name) => TUNNEL_NAME.test(name)),
  };
}
