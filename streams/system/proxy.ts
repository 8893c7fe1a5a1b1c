import type { Environment } from './directories';

function isExempt(url: URL, pattern: string): boolean {
  if (pattern === '*') return true;
  const [, name = pattern, port] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(pattern) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const bare = (host: string) => host.replace(/^\[|\]$|^\*?\./g, '');
  return bare(url.hostname) === bare(name) || url.hostname.endsWith(`.${bare(name)}`);
}

/** The proxy for a URL, by the variables that curl reads. */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const variable = (name: string) => env[name] || env[name.toUpperCase()];
  const proxy = variable(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  const exempt = (variable('no_proxy') ?? '').toLowerCase().split(/[\s,]+/);
  if (!proxy || exempt.some((pattern) => pattern && isExempt(url, pattern))) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}
