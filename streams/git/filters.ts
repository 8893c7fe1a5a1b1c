import { join } from 'node:path';
import type { System } from '../system/system';
import { digestOf, readTrustList } from '../system/trust';
import type { Repository } from './repository';
import { gitCommand } from './run-git';
import type { ConfigEntry } from './config';

const NAMES_A_PROGRAM = /^(filter\.|lfs\.(extension|custom))/;
const MOST_COMPARED = 2000;

/** The trust list's entry for the filters that a repository defines, if it defines any. */
export async function filtersEntry({ commonDir }: Repository, config: readonly ConfigEntry[]) {
  const own = config.filter(({ local, key }) => local && NAMES_A_PROGRAM.test(key));
  if (own.length === 0) return undefined;
  const lines = own.map(({ key, value }) => `${key} = ${value}`);
  return { path: join(commonDir, 'config'), digest: await digestOf(JSON.stringify(lines)), lines };
}

/**
 * Options that switch off the filters a repository defines, unless they are trusted: `git status`
 * runs them on changed files. The user's own stay, unless the repository gives git-lfs programs to
 * run in turn.
 */
export async function withoutFilters(
  system: System,
  repository: Repository,
  config: readonly ConfigEntry[],
): Promise<string[]> {
  const entry = await filtersEntry(repository, config);
  if (!entry) return [];
  const trusted = await readTrustList(system.files, system.env).catch(() => undefined);
  if (trusted?.[entry.path] === entry.digest) return [];
  const extendsLfs = entry.lines.some((line) => line.startsWith('lfs.'));
  const names = config
    .filter(({ local }) => local || extendsLfs)
    .flatMap(({ key }) => /^filter\.(.*)\.\w+$/s.exec(key)?.[1] ?? []);
  return [...new Set(names)].flatMap((name) => {
    // `-c` splits at the first `=`, so such a filter could not be switched off.
    if (name.includes('=')) {
      throw new Error(
        `changes are not counted: the repository defines the filter "${name}"; run \`statusd trust --filters\` to allow it`,
      );
    }
    return ['clean=', 'process=', 'required=false'].flatMap((off) => [
      '-c',
      `filter.${name}.${off}`,
    ]);
  });
}

/**
 * The files that are unchanged since git wrote them. git compares the content of a file that is
 * as new as the index, and without its filter that always differs.
 */
export async function untouched(
  system: System,
  repository: Repository,
  paths: readonly string[],
  signal: AbortSignal,
) {
  const same = new Set<string>();
  if (paths.length === 0 || paths.length > MOST_COMPARED) return same;
  const args = ['--literal-pathspecs', 'ls-files', '-z', '--debug', '--', ...paths];
  const listing = await system.processes.output(gitCommand(repository, args, signal));
  // Each path is followed by five lines about it, and then by the next path.
  const [first = '', ...records] = listing.split('\0');
  let path = first;
  for (const record of records) {
    const lines = record.split('\n');
    const [seconds = NaN, nanoseconds = 0] = lines[1]?.match(/\d+/g)?.map(Number) ?? [];
    const stats = await system.files.stat(join(repository.root, path));
    const isAsOld = stats && Math.abs(stats.mtimeMs - 1000 * seconds - nanoseconds / 1e6) < 0.01;
    if (
      isAsOld &&
      lines[4]?.includes(`size: ${stats.size % 2 ** 32}\t`) &&
      !(stats.ctimeMs > stats.mtimeMs)
    ) {
      same.add(path);
    }
    path = lines.slice(5).join('\n');
  }
  return same;
}
