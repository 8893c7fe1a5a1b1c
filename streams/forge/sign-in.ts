import type { Environment } from '../system/directories';
import { attempt } from '../system/errors';
import type { Host } from './forge';

/** From a URL, or from a host's name, with or without a port. */
export function originOf(text: string | undefined, scheme = 'https'): URL | undefined {
  if (!text) return undefined;
  const url = attempt(() => new URL(text.includes('://') ? text : `${scheme}://${text}`));
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/**
 * Whether a token of this origin may go to the host's API: it is that origin, or that forge's API
 * under another name. Another port or scheme of the same name may be anyone's.
 */
export function tokenAppliesTo(origin: URL | undefined, { name, api }: Host): boolean {
  const target = new URL(api);
  if (!origin) return false;
  return origin.hostname === target.hostname
    ? origin.origin === target.origin
    : origin.host === name;
}

export const without = (...names: string[]): Environment =>
  Object.fromEntries(names.map((name) => [name, undefined]));

/** The address of the forge's pages. */
export const siteOf = ({ api }: Host) => api.replace(/\/api\/v\d+$/, '').replace('://api.', '://');
