import { BlockList, isIP } from 'node:net';
import type { Environment } from './directories';
import { attempt } from './errors';

const bare = (host: string) => host.replace(/^\[|\]$|^\*?\./g, '');

/** As in curl, only an address is compared with a range: a name is not resolved for it. */
function isInRange(address: string, network: string, bits: number): boolean {
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  const range = new BlockList();
  return (
    attempt(() => (range.addSubnet(network, bits, family), range.check(address, family))) === true
  );
}

function isExempt(url: URL, pattern: string): boolean {
  if (pattern === '*') return true;
  const [, network, bits] = /^([^/]+)\/(\d+)$/.exec(pattern) ?? [];
  if (network) return isInRange(bare(url.hostname), bare(network), Number(bits));
  const [, name = pattern, port] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(pattern) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  return bare(url.hostname) === bare(name) || url.hostname.endsWith(`.${bare(name)}`);
}

/** The proxy for a URL, by the variables that curl reads. */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const variable = (name: string) => env[name] || env[name.toUpperCase()];
  const proxy =
    variable(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy') || variable('all_proxy');
  const exempt = (variable('no_proxy') ?? '').toLowerCase().split(/[\s,]+/);
  if (!proxy || exempt.some((pattern) => pattern && isExempt(url, pattern))) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}
