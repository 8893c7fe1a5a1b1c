import { join } from 'node:path';
import { combineLatest, distinctUntilChanged, map, of, switchMap, type Observable } from 'rxjs';
import { isOnRemoteDisk } from '../../../../streams/git/recheck';
import { findRepository, type Repository } from '../../../../streams/git/repository';
import { followFiles, type WatchedRead } from '../../../../streams/operators/follow-files';
import { homeDirectory, type Environment } from '../../../../streams/system/directories';
import { stampOf } from '../../../../streams/system/files';
import type { System } from '../../../../streams/system/system';
import { HandBack, type Tools } from '../job';
import { pollMsOf, type Input, type InputState } from './input';
import { treeChanges } from './tree-changes';

const MOST_REF_FOLDERS = 200;
/** A parent folder that is renamed sends no event. */
const RECHECK_MS = 30_000;

const OWN_FILES = [
  'HEAD',
  'ORIG_HEAD',
  'FETCH_HEAD',
  'MERGE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'BISECT_LOG',
  'rebase-merge',
  'rebase-apply',
  'config.worktree',
  'reftable/tables.list',
];
const COMMON_FILES = [
  'config',
  'packed-refs',
  'shallow',
  'worktrees',
  'logs/refs/stash',
  'reftable/tables.list',
  'info/exclude',
  'info/attributes',
];

function configFiles(env: Environment): string[] {
  const home = homeDirectory(env);
  const folder = join(env.XDG_CONFIG_HOME || join(home, '.config'), 'git');
  return [join(home, '.gitconfig'), join(folder, 'config'), join(folder, 'ignore')];
}

/** git replaces a ref by renaming a file over it, which changes the time of its folder. */
async function refFolders({ files }: System, { commonDir }: Repository, reading: WatchedRead) {
  const folders = [join(commonDir, 'refs')];
  for (const folder of folders) {
    if (folders.length > MOST_REF_FOLDERS) {
      throw new HandBack('its repository has too many folders of refs to watch');
    }
    reading.watchDirectory(folder, /(?<!\.lock)$/);
    const inner = (await files.list(folder)).filter((entry) => entry.isDirectory());
    folders.push(...inner.map(({ name }) => join(folder, name)));
  }
  return folders;
}

function followGitFiles(
  { runtime: { system } }: Tools,
  repository: Repository,
  more: readonly string[],
): Observable<InputState> {
  const { gitDir, commonDir, root } = repository;
  const { files, clock } = system;
  const paths = [
    ...OWN_FILES.map((name) => join(gitDir, name)),
    ...COMMON_FILES.map((name) => join(commonDir, name)),
    ...more,
  ];
  async function read(reading: WatchedRead): Promise<InputState> {
    if (await isOnRemoteDisk(files, root)) {
      throw new HandBack('its repository is on a network disk');
    }
    paths.forEach(reading.watchFile);
    const all = [...paths, ...(await refFolders(system, repository, reading))];
    const head = await files.text(join(gitDir, 'HEAD'));
    return {
      value: await Promise.all(all.map((path) => stampOf(files, path))),
      urgent: head?.startsWith('ref:') ? head : 'detached',
    };
  }
  return followFiles(system, read, {
    also$: clock.every(RECHECK_MS).pipe(map(() => ({ cause: 'poll' }))),
  });
}

/** The repository around a directory, or by default the pane's. It is followed through its files, so no git runs. */
export function gitInput(
  { path, readsTree }: { path?: string; readsTree: boolean },
  env?: Environment,
): Input {
  function inRepository(tools: Tools, repository: Repository): Observable<InputState> {
    const { system } = tools.runtime;
    const index = readsTree ? [join(repository.gitDir, 'index')] : [];
    const tree$ =
      readsTree && !repository.bare
        ? tools.keep(repository.id, treeChanges(system, repository))
        : of('');
    return combineLatest(
      [followGitFiles(tools, repository, [...index, ...configFiles(env ?? system.env)]), tree$],
      ({ value, urgent }, tree) => ({ value: [value, tree], urgent: [repository.id, urgent] }),
    );
  }
  return {
    id: JSON.stringify(['git', path, readsTree]),
    about: 'the repository changes',
    follow({ panePath }, tools) {
      const { system } = tools.runtime;
      const find = ({ watchDirectory }: WatchedRead) =>
        findRepository(
          { files: system.files, env: env ?? system.env },
          path ?? panePath,
          watchDirectory,
        );
      const also$ = system.clock.every(pollMsOf(tools)).pipe(map(() => ({ cause: 'poll' })));
      return followFiles(system, find, { also$ }).pipe(
        distinctUntilChanged((a, b) => a?.id === b?.id),
        switchMap((repository) =>
          repository ? inRepository(tools, repository) : of({ value: null }),
        ),
      );
    },
  };
}
