import { MIB } from '../limits';
import type { Run } from '../system/processes';
import type { System } from '../system/system';
import type { ConfigEntry } from './config';
import type { Repository } from './repository';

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

/** `-C`, since a cwd on a hung mount would block the daemon. */
const whereIs = ({ root, gitDir, isApart }: Repository) =>
  isApart ? ['-C', root, '--git-dir', gitDir] : ['-C', root];

/** A git command that takes no lock. */
export function gitCommand(repository: Repository, args: string[], signal?: AbortSignal): Run {
  return {
    file: 'git',
    args: [...whereIs(repository), ...NO_PROGRAMS, ...args],
    env: ENVIRONMENT,
    limit: 64 * MIB,
    owner: repository.root,
    signal,
  };
}

export async function readConfig(
  { processes }: System,
  repository: Repository,
  signal?: AbortSignal,
): Promise<ConfigEntry[]> {
  // `git config` runs no program, and the usual `-c` options would appear in its output.
  const args = [...whereIs(repository), 'config', '--list', '-z', '--show-scope'];
  const output = await processes.output({ ...gitCommand(repository, [], signal), args });
  const words = output.split('\0');
  return Array.from({ length: Math.floor(words.length / 2) }, (_, index) => {
    const [scope, entry = ''] = [words[2 * index], words[2 * index + 1]];
    // A key with no value is true.
    const [key = '', ...lines] = entry.includes('\n') ? entry.split('\n') : [entry, 'true'];
    return { local: scope !== 'global' && scope !== 'system', key, value: lines.join('\n') };
  });
}
