import { attempt } from '../system/errors';
import type { System } from '../system/system';
import type { Repository } from '../providers/git/repository';
import { configValue, readConfig, type ConfigEntry } from '../providers/git/run-git';
import { findHost, type Host } from './hosts';
import type { CiConfig } from '../providers/ci/settings';

const MOST_REMOTES_ASKED = 3;
const SSH_GATEWAYS = new Map([
  ['ssh.github.com', 'github.com'],
  ['altssh.gitlab.com', 'gitlab.com'],
]);

export interface Project {
  host: Host;
  /** `owner/repository`; on GitLab it may have subgroups. */
  path: string;
}

export interface Remotes {
  /** Each remote on a known host, by its name. */
  known: { name: string; project: Project }[];
  unknownHosts: string[];
  /** The settings that say where each branch is pushed. */
  config: ConfigEntry[];
}

/** The host and path of a remote's URL, without any password that it holds. */
export function parseRemoteUrl(text: string) {
  const scp = text.includes('://') ? null : /^(?:[^@/]+@)?([^:/]+):(.+)$/.exec(text);
  const url = attempt(() => new URL(scp ? `ssh://${scp[1] ?? ''}/${scp[2] ?? ''}` : text));
  const path =
    url && attempt(() => decodeURIComponent(url.pathname))?.replace(/^\/+|(\.git)?\/*$/g, '');
  if (!url || !path?.includes('/') || !/^\w[\w.-]*$/.test(url.hostname)) return undefined;
  if (path.split('/').some((piece) => /^\.{0,2}$/.test(piece))) return undefined;
  return {
    host: url.hostname.toLowerCase(),
    port: url.port,
    path,
    ssh: url.protocol.includes('ssh'),
  };
}

/** `git config` does not apply `insteadOf`. The longest matching prefix wins. */
function rewrite(url: string, config: readonly ConfigEntry[]): string {
  const [rule] = config
    .filter(({ key, value }) => /^url\..*\.insteadof$/.test(key) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  return rule
    ? rule.key.slice('url.'.length, -'.insteadof'.length) + url.slice(rule.value.length)
    : url;
}

async function resolveProject(
  system: System,
  hosts: CiConfig['hosts'],
  url: string,
  signal?: AbortSignal,
) {
  const remote = parseRemoteUrl(url);
  if (!remote) return undefined;
  const find = (name: string) => findHost(system, hosts, SSH_GATEWAYS.get(name) ?? name);
  let name = remote.host;
  let host = (remote.port && (await find(`${name}:${remote.port}`))) || (await find(name));
  if (!host && remote.ssh) {
    const settings = await system.processes.optionalOutput({
      file: 'ssh',
      args: ['-G', name],
      signal,
    });
    name = /^hostname (\S+)/m.exec(settings ?? '')?.[1]?.toLowerCase() ?? name;
    host = await find(name);
  }
  if (!host) return name;
  // A forge served below a path has that path in its https remotes too.
  const prefix = new URL(host.api).pathname.replace(/^\/|api\/v\d+$/g, '');
  const below = !remote.ssh && prefix.endsWith('/') && remote.path.startsWith(prefix);
  return { host, path: below ? remote.path.slice(prefix.length) : remote.path };
}

export async function readRemotes(
  system: System,
  repository: Repository,
  hosts: CiConfig['hosts'],
  signal?: AbortSignal,
): Promise<Remotes> {
  const config = await readConfig(system, repository, signal);
  const remotes: Remotes = {
    known: [],
    unknownHosts: [],
    config: config.filter(({ key }) => /^branch\..*remote$|^remote\.pushdefault$/.test(key)),
  };
  for (const { key, value } of config) {
    const name = /^remote\.(.+)\.(push)?url$/.exec(key)?.[1];
    const project = name && (await resolveProject(system, hosts, rewrite(value, config), signal));
    if (!name || !project) continue;
    if (typeof project === 'string') remotes.unknownHosts.push(project);
    else remotes.known.push({ name, project });
  }
  return remotes;
}

export const projectKey = ({ host, path }: Project) => `${host.api} ${path}`;

/** Where to look for a branch's checks: where it is pushed, then where pull requests usually go. */
export function projectsFor({ known, config }: Remotes, branch: string | null): Project[] {
  const order = [
    configValue(config, `branch.${branch ?? ''}.pushremote`),
    configValue(config, 'remote.pushdefault'),
    configValue(config, `branch.${branch ?? ''}.remote`),
    'origin',
    'upstream',
    'github',
  ];
  const rank = (name: string) => (order.includes(name) ? order.indexOf(name) : order.length);
  const ranked = known.toSorted((a, b) => rank(a.name) - rank(b.name));
  const distinct = new Map(ranked.map(({ project }) => [projectKey(project), project]));
  return [...distinct.values()].slice(0, MOST_REMOTES_ASKED);
}

export function describeUnknownHost(host: string): string {
  return `${host} is not a known forge; add [ci.hosts."${host}"] with its kind to the config`;
}
