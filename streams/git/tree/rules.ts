import { join, resolve } from 'node:path';
import { expandHome, xdgDirectory } from '../../system/directories';
import type { System } from '../../system/system';
import { trustListPath } from '../../system/trust';
import { withoutFilters } from '../filters';
import type { Repository } from '../repository';
import { readConfig } from '../run-git';
import { configValue, isOff, isOn, type ConfigEntry } from '../config';

/** What of a repository's config decides how its files are counted. */
export interface Rules {
  config: ConfigEntry[];
  /** Options for git that keep it from running the repository's filters. */
  noFilters: string[];
  untracked: 'no' | 'normal' | 'all';
  ignoresCase: boolean;
  isPartial: boolean;
  /** Its config has parts in files that are not watched. */
  hasIncludes: boolean;
  /** The files outside the tree that these come from, or that say what is ignored. */
  files: string[];
}

const ownConfigs = (env: System['env']) =>
  env.GIT_CONFIG_GLOBAL
    ? [env.GIT_CONFIG_GLOBAL].filter((path) => path !== '/dev/null')
    : ['~/.gitconfig', join(xdgDirectory(env, 'CONFIG'), 'git/config')];

export async function readRules(
  system: System,
  repository: Repository,
  signal: AbortSignal,
): Promise<Rules> {
  const { env } = system;
  const config = await readConfig(system, repository, signal);
  const setting = (key: string) => configValue(config, key);
  const untracked = setting('status.showuntrackedfiles');
  const excludes = setting('core.excludesfile') ?? join(xdgDirectory(env, 'CONFIG'), 'git/ignore');
  const noFilters = await withoutFilters(system, repository, config);
  const hasFilters = config.some(({ local, key }) => local && key.startsWith('filter.'));
  return {
    config,
    noFilters,
    untracked: isOff(untracked) ? 'no' : untracked === 'all' ? 'all' : 'normal',
    ignoresCase: isOn(setting('core.ignorecase')),
    isPartial: config.some(
      ({ key }) => key === 'extensions.partialclone' || key.endsWith('.promisor'),
    ),
    hasIncludes: config.some(
      ({ local, key }) => local && /^(include|extensions\.worktreeconfig)/.test(key),
    ),
    files: [
      ...['config', 'info/exclude', 'info/attributes'].map((name) =>
        join(repository.commonDir, name),
      ),
      ...[excludes, ...ownConfigs(env)].map((path) =>
        resolve(repository.root, expandHome(env, path)),
      ),
      ...(hasFilters ? [trustListPath(env)] : []),
    ],
  };
}
