import type { Environment } from '../system/directories';
import { attempt } from '../system/errors';
import type { Run } from '../system/processes';
import type { System } from '../system/system';

export type Kind = 'github' | 'gitlab' | 'gitea';

export interface Host {
  /** With its port, if that tells it from another. */
  name: string;
  kind: Kind;
  api: string;
  tokenVariable?: string;
  caFile?: string;
}

/** A host that a forge's command-line tool knows. */
export interface Login {
  /** The origin that its token was issued for. */
  origin: URL;
  api: string;
  sshHost?: string;
}

/** Runs a tool, or repeats its last answer for as long as `about` is the same. */
export type RunTool = (command: Run, about: unknown) => Promise<string | undefined>;

/** How one kind of forge is signed in to. */
export interface SignIn {
  apiOf(origin: URL): string;
  headers(token: string | undefined): Record<string, string>;
  /** What to do when there is no token, or it is rejected. */
  advice(host: Host): string;
  /** Where its tools keep their logins. */
  files(system: System): string[];
  logins(system: System): Promise<Login[]>;
  findToken(system: System, host: Host, runTool: RunTool): Promise<string | undefined>;
}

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
