import { join } from 'node:path';
import { catchError, combineLatest, defer, map, of, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../operators/distinct-json';
import { followFiles } from '../../operators/follow-files';
import { shared } from '../../operators/shared';
import type { StreamContext } from '../../runtime/provider';
import { followHead } from '../head';
import { repositoryAt, type Repository } from '../repository';
import { gitCommand } from '../run-git';
import { configValue } from '../config';
import type { Tally } from './counter';
import { followTree, type Count } from './follow-tree';

const DEEPEST = 4;

/** How a submodule differs from what its parent has for it. */
interface Difference {
  path: string;
  /** It differs only by untracked files. */
  onlyUntracked: boolean;
}

export type WholeCount = Count & { submodules: Difference[] };

/** What the user asked git to ignore in each submodule, by its path. */
async function readIgnores({ processes }: StreamContext, repository: Repository, { rules }: Tally) {
  const args = ['config', '--no-includes', '-z', '--list', '-f', '.gitmodules'];
  const text = (await processes.optionalOutput(gitCommand(repository, args))) ?? '';
  const entries = new Map(
    text.split('\0').map((entry) => entry.split('\n', 2) as [string, string]),
  );
  const paths = [...entries].filter(([key]) => key.endsWith('.path'));
  return new Map(
    paths.map(([key, path]) => {
      const setting = `${key.slice(0, -'path'.length)}ignore`;
      return [path, configValue(rules.config, setting) ?? entries.get(setting)];
    }),
  );
}

function followOne(
  context: StreamContext,
  root: string,
  link: { path: string; commit: string; ignore: string },
  depth: number,
) {
  const { path, commit, ignore } = link;
  const folder = join(root, path);
  const inner$ = followFiles(context, async ({ watchFile, watchDirectory }) => {
    watchFile(join(folder, '.git'));
    watchDirectory(join(folder, '.git'), /^(HEAD|objects|refs)$/);
    const isFolder = (await context.files.stat(folder, 'link'))?.isDirectory();
    return isFolder ? repositoryAt(context.files, folder) : undefined;
  });
  return inner$.pipe(
    distinctJson(),
    switchMap((inner) => {
      if (!inner || inner.bare || ignore === 'all') return of([]);
      const inside$ =
        ignore === 'dirty' || depth >= DEEPEST
          ? of(undefined)
          : followWithSubmodules(context, inner, depth + 1);
      return combineLatest([followHead(context, inner), inside$], (head, inside): Difference[] => {
        const {
          staged = [],
          unstaged = [],
          conflicts = [],
          untracked = [],
        } = inside?.tally?.changes ?? {};
        const deeper = inside?.submodules ?? [];
        const isModified =
          (head.commit ?? commit) !== commit ||
          staged.length + unstaged.length + conflicts.length > 0 ||
          deeper.some(({ onlyUntracked }) => !onlyUntracked);
        const hasUntracked = ignore !== 'untracked' && untracked.length + deeper.length > 0;
        return isModified || hasUntracked ? [{ path, onlyUntracked: !isModified }] : [];
      });
    }),
    catchError(() => of([])),
  );
}

function followAll(
  context: StreamContext,
  repository: Repository,
  tally: Tally,
  depth: number,
): Observable<Difference[]> {
  const { links, rules } = tally;
  if (links.size === 0) return of([]);
  const usual = configValue(rules.config, 'diff.ignoresubmodules');
  return defer(() => readIgnores(context, repository, tally).catch(() => undefined)).pipe(
    switchMap((ignores) =>
      combineLatest(
        Array.from(links, ([path, commit]) => {
          const asked = ignores?.get(path) ?? usual ?? 'none';
          const ignore = asked === 'none' && rules.untracked === 'no' ? 'untracked' : asked;
          return followOne(context, repository.root, { path, commit, ignore }, depth);
        }),
      ),
    ),
    map((all) => all.flat()),
    distinctJson(),
  );
}

/** A tree's count, including the changes in its submodules. */
export function followWithSubmodules(
  context: StreamContext,
  repository: Repository,
  depth = 0,
): Observable<WholeCount> {
  return context.share(`whole ${repository.id} ${depth}`, (inner) => {
    const count$ = followTree(inner, repository).pipe(shared());
    const submodules$ = count$.pipe(
      distinctJson(
        ({ tally }) =>
          tally?.links.size && [[...tally.links], tally.rules.config, tally.modulesStamp],
      ),
      switchMap(({ tally }) => (tally ? followAll(inner, repository, tally, depth) : of([]))),
    );
    return combineLatest([count$, submodules$], (count, all) => {
      const { unstaged = [], conflicts = [] } = count.tally?.changes ?? {};
      return {
        ...count,
        submodules: all.filter(({ path }) => !unstaged.includes(path) && !conflicts.includes(path)),
      };
    });
  });
}
