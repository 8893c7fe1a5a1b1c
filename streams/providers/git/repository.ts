import { dirname, join, resolve } from 'node:path';
import { filter, map, of, switchMap, tap, type Observable } from 'rxjs';
import { codeOf } from '../../system/errors';
import {
  DEFAULT_REST_MS,
  followFiles,
  type Reading,
  type Trigger,
} from '../../operators/follow-files';
import { distinctJson } from '../../operators/distinct-json';
import type { StreamContext } from '../../provider';
import type { Files } from '../../system/files';

const OUTPUT_REST_MS = 3000;

export interface Repository {
  /** The working tree; for a bare repository, the repository itself. */
  root: string;
  /** Holds this worktree's HEAD and index. */
  gitDir: string;
  /** Holds what all worktrees share: refs, objects, config. */
  commonDir: string;
  bare: boolean;
}

async function open(files: Files, root: string, gitDir: string): Promise<Repository | undefined> {
  if (!(await files.stat(join(gitDir, 'HEAD')))?.isFile()) return undefined;
  const common = (await files.text(join(gitDir, 'commondir')))?.trim();
  const commonDir = common ? resolve(gitDir, common) : gitDir;
  if (!(await files.stat(join(commonDir, 'objects')))) return undefined;
  return { root, gitDir, commonDir, bare: root === gitDir };
}

/** The repository whose root is this very directory. */
export async function repositoryAt(
  files: Files,
  directory: string,
): Promise<Repository | undefined> {
  const dotGit = join(directory, '.git');
  const stats = await files.stat(dotGit);
  if (stats?.isDirectory()) return open(files, directory, dotGit);
  if (!stats) return directory.endsWith('/.git') ? undefined : open(files, directory, directory);
  const named = /^gitdir: (.+?)\r?$/m.exec((await files.text(dotGit)) ?? '')?.[1];
  const gitDir = named && (await files.realpath(resolve(directory, named)));
  return gitDir ? open(files, directory, gitDir) : undefined;
}

/** Finds the repository around a directory by reading files, so that no process starts. */
export async function findRepository(
  files: Files,
  path: string,
  watch?: Reading['watchDirectory'],
): Promise<Repository | undefined> {
  const start = await files.realpath(path);
  // `git init` makes the directory before it fills it, so its entries are watched too.
  const watchDotGit = (directory: string) =>
    watch?.(join(directory, '.git'), /^(HEAD|objects|\.git)$/);
  watchDotGit(start ?? path);
  for (let directory = start; directory; directory = directory === '/' ? '' : dirname(directory)) {
    const repository = await repositoryAt(files, directory);
    if (!repository) continue;
    watchDotGit(directory);
    if (repository.gitDir !== join(directory, '.git')) watch?.(repository.gitDir, /^HEAD$/);
    return repository;
  }
  return undefined;
}

function locate(context: StreamContext, path: string): Observable<Repository | undefined> {
  return context.share(`repository ${path}`, (shared) => {
    let found: Repository | undefined;
    // Watching every ancestor would wake the daemon for each file in /tmp or the home directory,
    // so one that becomes a repository is noticed when the pane is used.
    const also$ = shared.activity$.pipe(
      filter(({ directory, kind }) => directory === path && (kind === 'command' || !found)),
      map(({ kind }) => ({ cause: kind })),
    );
    const read = ({ watchDirectory }: Reading) =>
      findRepository(shared.files, path, watchDirectory).catch((error: unknown) => {
        if (codeOf(error) === 'EACCES') return undefined;
        throw error;
      });
    const rest = ({ cause }: Trigger) => (cause === 'output' ? OUTPUT_REST_MS : DEFAULT_REST_MS);
    return followFiles(shared, read, { also$, rest }).pipe(
      tap((repository) => (found = repository)),
      distinctJson(),
    );
  });
}

/** Follows whichever repository holds `path`, and gives `outside` while none does. */
export function inRepository<T>(
  context: StreamContext,
  path: string,
  outside: T,
  inside: (repository: Repository) => Observable<T>,
): Observable<T> {
  return locate(context, path).pipe(
    distinctJson(),
    switchMap((repository) => (repository ? inside(repository) : of(outside))),
  );
}
