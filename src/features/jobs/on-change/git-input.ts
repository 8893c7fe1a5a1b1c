import { dirname, join, resolve } from 'node:path';
import { combineLatest, distinctUntilChanged, map, of, switchMap, type Observable } from 'rxjs';
import { isOnRemoteDisk } from '../../../../streams/git/recheck';
import { findRepository, type Repository } from '../../../../streams/git/repository';
import { followFiles, type WatchedRead } from '../../../../streams/operators/follow-files';
import {
  expandHome,
  homeDirectory,
  type Environment,
} from '../../../../streams/system/directories';
import { stampOf } from '../../../../streams/system/files';
import type { System } from '../../../../streams/system/system';
import { HandBack, type Call, type Tools } from '../job';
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
  'packed-refs',
  'shallow',
  'worktrees',
  'logs/refs/stash',
  'reftable/tables.list',
  'info/exclude',
  'info/attributes',
];

const NAMES_A_FILE = /^[ \t]*(?:path|excludesfile|attributesfile)[ \t]*=([^\n#;]*)/gim;
const MOST_CONFIG_FILES = 30;

/** git's configs, with the files that they include or name. */
async function configFiles({ files }: System, env: Environment, own: readonly string[]) {
  const home = homeDirectory(env);
  const folder = join(env.XDG_CONFIG_HOME || join(home, '.config'), 'git');
  const paths = new Set([
    ...own,
    '/etc/gitconfig',
    join(home, '.gitconfig'),
    join(folder, 'config'),
  ]);
  for (const path of paths) {
    if (paths.size > MOST_CONFIG_FILES) throw new HandBack("git's config includes too many files");
    const text = await files.text(path).catch(() => undefined);
    for (const [, named = ''] of text?.matchAll(NAMES_A_FILE) ?? []) {
      paths.add(resolve(dirname(path), expandHome(env, named.replaceAll('"', '').trim())));
    }
  }
  return [...paths, join(folder, 'ignore'), join(folder, 'attributes')];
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

async function readGitFiles(
  system: System,
  reading: WatchedRead,
  { repository, env, readsTree }: { repository?: Repository; env: Environment; readsTree: boolean },
): Promise<InputState> {
  const { files } = system;
  async function stampsOf(paths: readonly string[]) {
    paths.forEach(reading.watchFile);
    return Promise.all(paths.map((path) => stampOf(files, path)));
  }
  if (!repository) return { value: await stampsOf(await configFiles(system, env, [])) };
  const { gitDir, commonDir, root, id } = repository;
  if (await isOnRemoteDisk(system, root)) throw new HandBack('its repository is on a network disk');
  const value = [
    await stampsOf(await configFiles(system, env, [join(commonDir, 'config')])),
    await stampsOf(
      [...OWN_FILES, ...(readsTree ? ['index'] : [])].map((name) => join(gitDir, name)),
    ),
    await stampsOf(COMMON_FILES.map((name) => join(commonDir, name))),
    await Promise.all(
      (await refFolders(system, repository, reading)).map((path) => stampOf(files, path)),
    ),
  ];
  const head = await files.text(join(gitDir, 'HEAD'));
  return { value, urgent: [id, head?.startsWith('ref:') ? head : 'detached'] };
}

/** The repository around a directory, or by default the pane's. It is followed through its files, so no git runs. */
export function gitInput(
  { path, readsTree }: { path?: string; readsTree: boolean },
  jobEnv?: Environment,
): Input {
  function follow({ panePath }: Call, tools: Tools): Observable<InputState> {
    const { system } = tools.runtime;
    const env = jobEnv ?? system.env;
    const every = (ms: number) => ({
      also$: system.clock.every(ms).pipe(map(() => ({ cause: 'poll' }))),
    });
    function inRepository(repository: Repository | undefined) {
      const read = (reading: WatchedRead) =>
        readGitFiles(system, reading, { repository, env, readsTree });
      const hasTree = readsTree && repository && !repository.bare;
      const tree$ = hasTree ? tools.keep(repository.id, treeChanges(system, repository)) : of(0);
      return combineLatest(
        [followFiles(system, read, every(RECHECK_MS)), tree$],
        ({ value, urgent }, tree) => ({ value: [value, tree], urgent }),
      );
    }
    const find = ({ watchDirectory }: WatchedRead) =>
      findRepository({ files: system.files, env }, path ?? panePath, watchDirectory);
    return followFiles(system, find, every(pollMsOf(tools))).pipe(
      distinctUntilChanged((a, b) => a?.id === b?.id),
      switchMap(inRepository),
    );
  }
  return { id: JSON.stringify(['git', path, readsTree]), about: 'the repository changes', follow };
}
