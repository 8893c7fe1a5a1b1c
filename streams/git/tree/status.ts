import type { System } from '../../system/system';
import { untouched } from '../filters';
import type { Repository } from '../repository';
import { gitCommand } from '../run-git';
import type { Rules } from './rules';

const CONFLICT = /^(DD|AA|U.|.U)$/;

/** What `git status` lists, as paths. Folders have no final slash. */
export interface Changes {
  staged: string[];
  unstaged: string[];
  untracked: string[];
  conflicts: string[];
  ignored: string[];
  /** Some files were added with `add -N`, and may pair up with others as renames. */
  hasIntents: boolean;
}

function parseStatus(output: string, isLink: (path: string) => boolean): Changes {
  const changes: Changes = {
    staged: [],
    unstaged: [],
    untracked: [],
    conflicts: [],
    ignored: [],
    hasIntents: false,
  };
  const records = output.split('\0');
  for (let i = 0; i < records.length - 1; i++) {
    const record = records[i] ?? '';
    const code = record.slice(0, 2);
    const path = record.slice(3, record.endsWith('/') ? -1 : undefined);
    if (code === '??') changes.untracked.push(path);
    else if (code === '!!') changes.ignored.push(path);
    else if (CONFLICT.test(code)) changes.conflicts.push(path);
    else {
      if (!code.startsWith(' ')) changes.staged.push(path);
      // Changes inside a submodule are counted by that submodule's own stream.
      if (!code.endsWith(' ') && !(code.endsWith('M') && isLink(path))) changes.unstaged.push(path);
      changes.hasIntents ||= /^.[ARC]$/.test(code);
    }
    // A rename or a copy is followed by its former name.
    if (/[RC]/.test(code)) i++;
  }
  return changes;
}

export interface StatusInput {
  repository: Repository;
  rules: Rules;
  links: ReadonlyMap<string, string>;
  signal: AbortSignal;
}

/**
 * For the whole tree, or for some paths in it. git is told not to look inside submodules, where it
 * would run their own filters.
 */
export async function readChanges(
  system: System,
  input: StatusInput,
  scopes?: ReadonlySet<string>,
): Promise<Changes> {
  const { repository, rules, links, signal } = input;
  // Threads cost more than they save on a few files.
  const before = [...rules.noFilters, ...(scopes ? ['-c', 'core.preloadIndex=false'] : [])];
  const ask = (...more: string[]) => {
    const args = [...before, 'status', '--porcelain', '-z', '--ignore-submodules=dirty', ...more];
    return system.processes.output(gitCommand(repository, args, signal));
  };
  const magic = rules.ignoresCase ? ':(literal,icase)' : ':(literal)';
  const ignored = rules.untracked === 'no' ? [] : ['--ignored=matching'];
  const output = await (scopes
    ? ask('--no-renames', ...ignored, '--', ...Array.from(scopes, (path) => magic + path))
    : ask().catch((error: unknown) => {
        // Finding renames may need content that a partial clone would have to fetch.
        if (rules.isPartial) return ask('--no-renames');
        throw error;
      }));
  const changes = parseStatus(output, (path) => links.has(path));
  if (rules.noFilters.length === 0) return changes;
  const same = await untouched(system, repository, changes.unstaged, signal);
  return { ...changes, unstaged: changes.unstaged.filter((path) => !same.has(path)) };
}
