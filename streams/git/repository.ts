import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { filter, map, of, switchMap, tap, type Observable } from 'rxjs';
import { codeOf } from '../system/errors';
import { followFiles, type WatchedRead } from '../operators/follow-files';
import { distinctJson } from '../operators/distinct-json';
import { NO_DATA } from '../runtime/poll';
import type { Context, Sample, StreamContext } from '../runtime/provider';
import type { Files } from '../system/files';
import type { System } from '../system/system';
import { readLayout } from './layout';
import { isOn } from './config';
import { recheckTriggers } from './recheck';

const OUTPUT_REST_MS = 3000;

export interface Repository {
  /** The working tree; for a bare repository, the repository itself. */
  root: string;
  /** Holds this worktree's HEAD and index. */
  gitDir: string;
  /** Holds what all worktrees share: refs, objects, config. */
  commonDir: string;
  bare: boolean;
  /** `core.worktree` puts the tree elsewhere, so git may not find the repository from there. */
  isApart: boolean;
  /** Changes if the repository is replaced by another at the same path. */
  id: string;
}

async function open(
  files: Files,
  directory: string,
  gitDir: string,
): Promise<Repository | undefined> {
  if (!(await files.stat(join(gitDir, 'HEAD')))?.isFile()) return undefined;
  const common = (await files.text(join(gitDir, 'commondir')))?.trim();
  const commonDir = common ? resolve(gitDir, common) : gitDir;
  const objects = await files.stat(join(commonDir, 'objects'));
  if (!objects || !(await files.stat(join(commonDir, 'refs')))) return undefined;
  // A bare repository may lie in `.git`, or beside its worktrees with a `.git` file that names it.
  const layout = await readLayout(files, gitDir, commonDir);
  // git checks the owner only of a repository that it finds itself.
  const isOwn = async (path: string) => (await files.stat(path))?.uid === process.getuid?.();
  const tree =
    layout.worktree && !layout.bare && (await isOwn(gitDir))
      ? await files.realpath(resolve(gitDir, layout.worktree))
      : undefined;
  const root = tree ?? directory;
  const [bare, isApart] = [layout.bare || root === gitDir, root !== directory];
  return { root, gitDir, commonDir, bare, isApart, id: `${root} ${gitDir} ${objects.ino}` };
}

/** The repository that git finds in this very directory. */
export async function repositoryAt(
  files: Files,
  directory: string,
): Promise<Repository | undefined> {
  const dotGit = join(directory, '.git');
  const stats = await files.stat(dotGit);
  if (stats?.isDirectory()) return open(files, directory, dotGit);
  if (!stats) return directory.endsWith('/.git') ? undefined : open(files, directory, directory);
  const named = /^gitdir: (.+)/.exec((await files.text(dotGit)) ?? '')?.[1];
  const gitDir = named && (await files.realpath(resolve(directory, named)));
  return gitDir ? open(files, directory, gitDir) : undefined;
}

/** The directory and those above it, as far as git would look. */
async function* searchPath({ files, env }: Pick<System, 'files' | 'env'>, start: string) {
  const named = (env.GIT_CEILING_DIRECTORIES ?? '').split(delimiter).filter(isAbsolute);
  const ceilings = await Promise.all(named.map((path) => files.realpath(path).catch(() => path)));
  const crosses = isOn(env.GIT_DISCOVERY_ACROSS_FILESYSTEM);
  const deviceOf = async (path: string) => (crosses ? 0 : (await files.stat(path))?.dev);
  yield start;
  const device = await deviceOf(start);
  for (let directory = start; directory !== '/';) {
    directory = dirname(directory);
    if (ceilings.includes(directory) || (await deviceOf(directory)) !== device) return;
    yield directory;
  }
}

/** Finds the repository around a directory by reading files, so that no process starts. */
export async function findRepository(
  system: Pick<System, 'files' | 'env'>,
  path: string,
  watch?: WatchedRead['watchDirectory'],
): Promise<Repository | undefined> {
  const start = await system.files.realpath(path);
  // `git init` makes the directory before it fills it, so its entries are watched too.
  const watchDotGit = (directory: string) =>
    watch?.(join(directory, '.git'), /^(HEAD|objects|refs|\.git)$/);
  watchDotGit(start ?? path);
  if (!start) return undefined;
  for await (const directory of searchPath(system, start)) {
    const repository = await repositoryAt(system.files, directory);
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
      map(({ kind }) => ({ cause: kind, restMs: kind === 'command' ? undefined : OUTPUT_REST_MS })),
    );
    const read = ({ watchDirectory }: WatchedRead) =>
      findRepository(shared, path, watchDirectory).catch((error: unknown) => {
        if (codeOf(error) === 'EACCES') return undefined;
        throw error;
      });
    return followFiles(shared, read, { also$, recheck$: recheckTriggers(shared, path) }).pipe(
      tap((repository) => (found = repository)),
      distinctJson(),
    );
  });
}

/** Makes a part's `observe` that follows the repository around its directory, if there is one. */
export function inRepository<Config>(
  observe: (context: Context<Config>, repository: Repository) => Observable<Sample>,
) {
  return (context: Context<Config, 'path'>) =>
    locate(context, context.place.path).pipe(
      distinctJson(),
      switchMap((repository) => (repository ? observe(context, repository) : of(NO_DATA))),
    );
}
