import { expandHome } from '../system/directories';
import { messageOf } from '../system/errors';
import type { System } from '../system/system';
import type { ForgeConfig } from './settings';
import { gitea } from './gitea/sign-in';
import { github } from './github/sign-in';
import { gitlab } from './gitlab/sign-in';
import { originOf, type Host, type Kind, type SignIn } from './sign-in';

export const SIGN_INS: Record<Kind, SignIn> = { github, gitlab, gitea };

const PUBLIC = new Map<string, Kind>([
  ['github.com', 'github'],
  ['gitlab.com', 'gitlab'],
  ['codeberg.org', 'gitea'],
]);

export interface KnownHost {
  host: Host;
  /** A config entry or a public host stands for its name on every port. A login does not. */
  anyPort: boolean;
  sshHost?: string;
}

/** One tool's broken file must not hide the hosts of the others. */
async function signedIn(system: System): Promise<KnownHost[]> {
  const all: KnownHost[] = [];
  for (const kind of Object.keys(SIGN_INS) as Kind[]) {
    const logins = await SIGN_INS[kind].logins(system).catch((error: unknown) => {
      system.warn(messageOf(error));
      return [];
    });
    for (const { origin, api, sshHost = origin.hostname } of logins) {
      all.push({ host: { name: origin.host, kind, api }, anyPort: false, sshHost });
    }
  }
  return all;
}

/** The hosts that are configured, signed in to, or public, in that order. Others get no request. */
export async function knownHosts(
  system: System,
  hosts: ForgeConfig['hosts'],
): Promise<KnownHost[]> {
  const usual = [...PUBLIC].map(([name, kind]): KnownHost => {
    const api = SIGN_INS[kind].apiOf(new URL(`https://${name}`));
    return { host: { name, kind, api }, anyPort: true };
  });
  const found = [...(await signedIn(system)), ...usual];
  const configured = Object.entries(hosts).flatMap(([key, entry]): KnownHost[] => {
    const origin = originOf(key);
    if (!origin) return [];
    const name = origin.host;
    const same = found.find(
      ({ host }) => host.name === name && host.kind === (entry.kind ?? host.kind),
    );
    const kind = entry.kind ?? same?.host.kind ?? 'github';
    const api = entry.api ?? (key.includes('://') ? undefined : same?.host.api);
    const host = {
      name,
      kind,
      api: (api ?? SIGN_INS[kind].apiOf(origin)).replace(/(?<!\/)\/+$/, ''),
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
  { host: name, port, ssh }: { host: string; port: string; ssh: boolean },
): Host | undefined {
  return (
    known.find(({ host }) => host.name === (port ? `${name}:${port}` : name)) ??
    known.find(({ host, anyPort }) => host.name === name && (anyPort || ssh)) ??
    known.find(({ sshHost }) => ssh && sshHost === name)
  )?.host;
}

export const loginFiles = (system: System) =>
  Object.values(SIGN_INS).flatMap((signIn) => signIn.files(system));
