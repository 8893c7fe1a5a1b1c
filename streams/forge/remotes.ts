import type { Repository } from '../git/repository';
import { readConfig } from '../git/run-git';
import type { ConfigEntry } from '../git/config';
import { attempt } from '../system/errors';
import type { System } from '../system/system';
import { findHost, knownHosts, type KnownHost } from './hosts';
import type { ForgeConfig } from './settings';
import type { Project } from './forge';

const BRANCH_SETTING = /^branch\..*\.(remote|pushremote|merge)$|^remote\.pushdefault$/;

export interface Remotes {
  /** Each remote on a known host, by its name. A branch may have a URL for a name. */
  known: { name: string; project: Project }[];
  /** Spelled as their keys under `[ci.hosts]` would be. */
  unknownHosts: string[];
  /** The settings that say where each branch is pushed. */
  config: ConfigEntry[];
}

/** The host and path of a remote's URL, without any password that it holds. */
export function parseRemoteUrl(text: string) {
  const scp = text.includes('://') ? null : /^(?:[^@/]+@)?([^:/]+):(.+)$/.exec(text);
  const url = attempt(() => new URL(scp ? `ssh://${scp[1] ?? ''}/${scp[2] ?? ''}` : text));
  const path =
    url &&
    attempt(() => decodeURIComponent(url.pathname))
      ?.split('/')
      .filter(Boolean)
      .join('/')
      .replace(/\.git$/, '');
  if (!url || !path?.includes('/') || !/^\w[\w.-]*$/.test(url.hostname)) return undefined;
  if (path.split('/').some((piece) => /^\.{0,2}$/.test(piece))) return undefined;
  return {
    host: url.hostname.toLowerCase(),
    port: url.port,
    path,
    ssh: !url.protocol.startsWith('http'),
    insecure: url.protocol === 'http:',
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
  known: readonly KnownHost[],
  url: string,
  signal?: AbortSignal,
) {
  const remote = parseRemoteUrl(url);
  if (!remote) return undefined;
  const find = (name: string) => findHost(known, { ...remote, host: name });
  let name = remote.host;
  let host = find(name);
  if (!host && remote.ssh) {
    const settings = await system.processes.optionalOutput({
      file: 'ssh',
      args: ['-G', name],
      signal,
    });
    name = /^hostname (\S+)/m.exec(settings ?? '')?.[1]?.toLowerCase() ?? name;
    host = find(name);
  }
  if (!host) {
    const port = remote.port && !remote.ssh ? `:${remote.port}` : '';
    return `${remote.insecure ? 'http://' : ''}${name}${port}`;
  }
  // A forge served under a path prefix has that prefix in its https remotes too.
  const prefix = new URL(host.api).pathname.replace(/^\/|api\/v\d+$/g, '');
  const below = !remote.ssh && prefix.endsWith('/') && remote.path.startsWith(prefix);
  return { host, path: below ? remote.path.slice(prefix.length) : remote.path };
}

export async function readRemotes(
  system: System,
  repository: Repository,
  hosts: ForgeConfig['hosts'],
  signal?: AbortSignal,
): Promise<Remotes> {
  const config = await readConfig(system, repository, signal);
  const remotes: Remotes = {
    known: [],
    unknownHosts: [],
    config: config.filter(({ key }) => BRANCH_SETTING.test(key)),
  };
  const named = config.flatMap(({ key, value }) => {
    const name = /^remote\.(.+)\.(push)?url$/.exec(key)?.[1];
    return name ? [[name, value] as const] : [];
  });
  // `gh pr checkout` gives a fork's branch a URL in place of a remote.
  const urls = remotes.config.map(({ value }) => value).filter((value) => value.includes(':'));
  const all = [...named, ...[...new Set(urls)].map((url) => [url, url] as const)];
  const known = all.length > 0 ? await knownHosts(system, hosts) : [];
  for (const [name, url] of all) {
    const project = await resolveProject(system, known, rewrite(url, config), signal);
    if (typeof project === 'string') remotes.unknownHosts.push(project);
    else if (project) remotes.known.push({ name, project });
  }
  return remotes;
}

export function describeUnknownHost(host: string): string {
  return `${host} is not a known forge; add [ci.hosts."${host}"] with its kind to the config`;
}
