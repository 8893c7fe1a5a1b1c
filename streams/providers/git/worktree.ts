import { join } from 'node:path';
import { filter, map, merge, of, skip, type Observable } from 'rxjs';
import { isWithin } from '../../system/directories';
import { followFiles, type Reading, type Trigger } from '../../operators/follow-files';
import { failure, NO_DATA, whileAttended } from '../../operators/poll';
import type { Sample, StreamContext } from '../../provider';
import type { System } from '../../system/system';
import { countChanges, readChanges } from './counts';
import { followHead } from './head';
import type { Repository } from './repository';
import { gitCommand } from './run-git';

const MOST_FILES_WATCHED = 5000;
const MOST_DIRECTORIES_WATCHED = 200;
/** Over all trees. The user's editors draw on the same allowance, which may be just 8,192. */
const MOST_WATCHES = 2000;
/** Resting this many times a run's duration holds git to under 2% of a core, threads included. */
const REST_PER_COST = 90;
const NOT_DOT_GIT = /^(?!\.git$)/;

/**
 * How long after the last `git status` the next may start. What the user did through git shows at
 * once. What might be an edit waits in proportion to the cost, and longer in a tree that is watched.
 */
function restBefore(cause: 'git' | 'edit' | 'activity', cost: number, watched: boolean) {
  if (cause === 'git') return Math.max(50, cost);
  if (cause === 'edit') return Math.max(500, Math.min(2000, REST_PER_COST * cost), 10 * cost);
  return Math.max(watched ? 10_000 : 2000, REST_PER_COST * cost);
}

/** The directories to watch, or undefined for a tree that is too large. */
async function listDirectories(system: System, repository: Repository, signal: AbortSignal) {
  const header = await system.files.head(join(repository.gitDir, 'index'), 12);
  if (header?.length === 12 && header.readUInt32BE(8) > MOST_FILES_WATCHED) return undefined;
  const args = ['ls-files', '-z', '--cached', '--others', '--directory', '--exclude-standard'];
  const listing = await system.processes.output(gitCommand(repository, args, signal));
  const directories = new Set([repository.root]);
  for (const path of listing.split('\0')) {
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
      directories.add(join(repository.root, path.slice(0, end)));
    }
  }
  // git names an untracked folder without looking inside, where its last file may come or go.
  const untracked = listing
    .split('\0')
    .filter((path) => path.endsWith('/'))
    .map((path) => join(repository.root, path));
  for (const parent of untracked) {
    if (directories.size > MOST_DIRECTORIES_WATCHED) break;
    for (const entry of await system.files.list(parent).catch(() => [])) {
      if (!entry.isDirectory() || entry.name === '.git') continue;
      directories.add(join(parent, entry.name));
      untracked.push(join(parent, entry.name));
    }
  }
  return directories.size <= MOST_DIRECTORIES_WATCHED ? directories : undefined;
}

/** Signs that a file may have changed where no watch sees it. A quiet pane gives none. */
function activityIn(context: StreamContext, root: string): Observable<Trigger> {
  const looked = context.attended$.pipe(
    skip(1),
    filter(Boolean),
    map(() => 'output'),
  );
  const active = context.activity$.pipe(
    filter(({ directory }) => isWithin(directory, root)),
    map(({ kind }) => kind),
  );
  return merge(looked, whileAttended(context, active)).pipe(map((cause) => ({ cause })));
}

export function followWorktree(context: StreamContext, repository: Repository): Observable<Sample> {
  if (repository.bare) return of(NO_DATA);
  return context.share(`worktree ${repository.root}`, (shared) => {
    const { root, gitDir, commonDir } = repository;
    let directories: Set<string> | undefined;

    async function read({ trigger, signal, watchDirectory, watchFile }: Reading): Promise<Sample> {
      watchFile(join(gitDir, 'index'));
      watchFile(join(commonDir, 'info/exclude'));
      const wanted = await listDirectories(shared, repository, signal);
      const elsewhere = shared.watcher.count - (directories?.size ?? 0);
      directories = wanted && elsewhere + wanted.size <= MOST_WATCHES ? wanted : undefined;
      for (const directory of directories ?? []) watchDirectory(directory, NOT_DOT_GIT);
      const values = countChanges(await readChanges(shared, repository, signal));
      return { values, cause: trigger.cause };
    }

    const kindOf = ({ cause }: Trigger) => {
      if (cause === 'output') return 'activity';
      if (cause === 'command') return directories ? 'edit' : 'activity';
      return cause.startsWith('/') && !isWithin(cause, commonDir) ? 'edit' : 'git';
    };
    return followFiles(shared, (reading) => read(reading).catch(failure), {
      also$: merge(followHead(shared, repository).pipe(skip(1)), activityIn(shared, root)),
      rest: (trigger, cost) => restBefore(kindOf(trigger), cost, directories !== undefined),
    });
  });
}
