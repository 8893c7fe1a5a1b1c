import { expandHome } from '../system/directories';
import { messageOf } from '../system/errors';
import type { System } from '../system/system';
import type { Host } from './forge';
import { FORGES } from './registry';
import type { ForgeConfig } from './settings';
import { originOf } from './sign-in';

export interface KnownHost {
  host: Host;
  /** A config entry or a public host matches on every port. A login matches only its own. */
  anyPort: boolean;
  sshHost?: string;
}

/** One tool's broken file must not hide the hosts of the others. */
async function signedIn(system: System): Promise<KnownHost[]> {
  const all: KnownHost[] = [];
  for (const forge of FORGES) {
    const logins = await forge.signIn.logins(system).catch((error: unknown) => {
      system.warn(messageOf(error));
      return [];
    });
    for (const { origin, api, sshHost = origin.hostname } of logins) {
      all.push({ host: { name: origin.host, forge, api }, anyPort: false, sshHost });
    }
  }
  return all;
}

/** The hosts that are configured, signed in to, or public, in that order. Others get no request. */
export async function knownHosts(
  system: System,
  hosts: ForgeConfig['hosts'],
): Promise<KnownHost[]> {
  const usual = FORGES.flatMap((forge): KnownHost[] => {
    const name = forge.publicHost?.name;
    if (!name) return [];
    const api = forge.signIn.apiOf(new URL(`https://${name}`));
    return [{ host: { name, forge, api }, anyPort: true }];
  });
  const found = [...(await signedIn(system)), ...usual];
  const configured = Object.entries(hosts).flatMap(([key, entry]): KnownHost[] => {
    const origin = originOf(key);
    if (!origin) return [];
    const name = origin.host;
    const named = FORGES.find(({ kind }) => kind === entry.kind);
    const same = found.find(({ host }) => host.name === name && (!named || host.forge === named));
    const forge = named ?? same?.host.forge ?? FORGES[0];
    const api = entry.api ?? (key.includes('://') ? undefined : same?.host.api);
    const host = {
      name,
      forge,
      api: (api ?? forge.signIn.apiOf(origin)).replace(/(?<!\/)\/+$/, ''),
      tokenVariable: entry.token_env,
      caFile: entry.ca_file && expandHome(system.env, entry.ca_file),
    };
    return [{ host, anyPort: !key.includes('://'), sshHost: origin.hostname }];
  });
  return [...configured, ...found].filter(
    ({ host }, index, all) => all.findIndex((other) => other.host.name === host.name) === index,
  );
}

/** The host of a remote. An SSH port says nothing of the port that serves the API. */
export function findHost(
  known: readonly KnownHost[],
  { host: hostname, port, ssh }: { host: string; port: string; ssh: boolean },
): Host | undefined {
  const find = (name: string) =>
    known.find(({ host }) => host.name === (port ? `${name}:${port}` : name)) ??
    known.find(({ host, anyPort }) => host.name === name && (anyPort || ssh)) ??
    known.find(({ sshHost }) => ssh && sshHost === name);
  const aliased = FORGES.find(({ publicHost }) => publicHost?.aliases.includes(hostname));
  return (find(hostname) ?? find(aliased?.publicHost?.name ?? hostname))?.host;
}

export const loginFiles = (system: System) => FORGES.flatMap(({ signIn }) => signIn.files(system));
