import { MIB } from '../../system/limits';
import type { Run } from '../../system/processes';
import type { System } from '../../system/system';
import type { Repository } from './repository';

export interface ConfigEntry {
  /** The repository itself set it, so it is not to be trusted. */
  local: boolean;
  key: string;
  value: string;
}

const ENVIRONMENT = {
  // Otherwise `git status` refreshes the index, and its lock fails the user's own commands.
  GIT_OPTIONAL_LOCKS: '0',
  // A partial clone fetches what it lacks, through a transport that its config names.
  GIT_NO_LAZY_FETCH: '1',
  GIT_ALLOW_PROTOCOL: '',
  GIT_TERMINAL_PROMPT: '0',
  LC_ALL: 'C',
};
const NO_PROGRAMS = ['-c', 'core.fsmonitor=', '-c', 'core.hooksPath=/dev/null'];

/** A git command that takes no lock. `-C`, since a cwd on a hung mount would block the daemon. */
export function gitCommand(repository: Repository, args: string[], signal?: AbortSignal): Run {
  return {
    file: 'git',
    args: ['-C', repository.root, ...NO_PROGRAMS, ...args],
    env: ENVIRONMENT,
    limit: 64 * MIB,
    signal,
  };
}

export async function readConfig(
  { processes }: System,
  repository: Repository,
  signal?: AbortSignal,
): Promise<ConfigEntry[]> {
  // It runs no program, and the options that would forbid one must not appear in the list.
  const args = ['-C', repository.root, 'config', '--list', '-z', '--show-scope'];
  const output = await processes.output({ ...gitCommand(repository, [], signal), args });
  return Array.from(output.matchAll(/([^\0]*)\0([^\n\0]*)\n?([^\0]*)\0/g), (match) => {
    const [, scope, key = '', value = ''] = match;
    return { local: scope !== 'global' && scope !== 'system', key, value };
  });
}

export function configValue(config: readonly ConfigEntry[], key: string): string | undefined {
  return config.findLast((entry) => entry.key === key)?.value;
}

/**
 * Options that switch off the filters a repository defines: `git status` runs them on changed
 * files. The user's own stay, unless the repository gives git-lfs programs to run in turn.
 */
export function withoutFilters(config: readonly ConfigEntry[]): string[] {
  const extendsLfs = config.some(({ local, key }) => local && /^lfs\.(extension|custom)/.test(key));
  const names = config
    .filter(({ local }) => local || extendsLfs)
    .flatMap(({ key }) => /^filter\.(.*)\.\w+$/s.exec(key)?.[1] ?? []);
  return [...new Set(names)].flatMap((name) => {
    // `-c` splits at the first `=`, so such a filter could not be switched off.
    if (name.includes('=')) {
      throw new Error(`not counted: the repository defines the filter "${name}"`);
    }
    return ['clean=', 'process=', 'required=false'].flatMap((off) => [
      '-c',
      `filter.${name}.${off}`,
    ]);
  });
}
