import { expandHome } from '../system/directories';
import { dig, digList, digText } from '../text/json';
import type { System } from '../system/system';
import { gitea } from '../providers/ci/forges/gitea';
import { github, readSignIns } from '../providers/ci/forges/github';
import { gitlab } from '../providers/ci/forges/gitlab';
import type { CiConfig } from '../providers/ci/settings';

export const FORGES = { github, gitlab, gitea };

export interface Host {
  name: string;
  kind: keyof typeof FORGES;
  api: string;
  tokenVariable?: string;
  caFile?: string;
}

const PUBLIC = new Map<string, Host['kind']>([
  ['github.com', 'github'],
  ['gitlab.com', 'gitlab'],
  ['codeberg.org', 'gitea'],
]);

/** A host is known only if it is public, configured or signed in to. Others get no request. */
export async function findHost(
  system: System,
  hosts: CiConfig['hosts'],
  name: string,
): Promise<Host | undefined> {
  const entry = Object.entries(hosts).find(([key]) => key.toLowerCase() === name)?.[1];
  const kind = entry?.kind ?? PUBLIC.get(name) ?? 'github';
  let api = entry?.api ?? FORGES[kind].apiOf(name);
  if (!entry && !PUBLIC.has(name)) {
    const { gh, hub } = await readSignIns(system);
    const [hubLogin] = digList(hub, name);
    if (dig(gh, name) === undefined && !hubLogin) return undefined;
    if (digText(hubLogin, 'protocol') === 'http') api = api.replace(/^https/, 'http');
  }
  return {
    name,
    kind,
    api: api.replace(/\/+$/, ''),
    tokenVariable: entry?.token_env,
    caFile: entry?.ca_file && expandHome(system.env, entry.ca_file),
  };
}

export async function findToken(system: System, host: Host): Promise<string | undefined> {
  const configured = host.tokenVariable && system.env[host.tokenVariable];
  const hostname = host.name.replace(/:\d+$/, '');
  return (configured || (await FORGES[host.kind].findToken(system, hostname)))?.trim();
}
