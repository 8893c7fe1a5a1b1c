import { map, of, tap, type Observable } from 'rxjs';
import { abortable } from '../operators/abortable';
import { coalesce } from '../operators/coalesce';
import { failure, NO_DATA } from '../runtime/poll';
import type { Sample, StreamContext } from '../runtime/provider';
import type { System } from '../system/system';
import type { Repository } from './repository';
import { gitCommand } from './run-git';
import { configValue, isOff } from './config';
import type { Tally } from './tree/counter';
import { followTree, type Count } from './tree/follow-tree';
import { followWithSubmodules } from './tree/submodules';

/** Counting lines reads every file, so the pause after it is this many times its duration. */
const LINES_REST_PER_COST = 10;

export function followCounts(context: StreamContext, repository: Repository): Observable<Sample> {
  if (repository.bare) return of(NO_DATA);
  return followWithSubmodules(context, repository).pipe(
    map(({ tally, submodules, cause, note, error }) => {
      if (!tally) return failure(error);
      const { staged, unstaged, untracked, conflicts } = tally.changes;
      const counts = {
        staged: staged.length,
        unstaged: unstaged.length + submodules.length,
        untracked: untracked.length,
        conflicts: conflicts.length,
      };
      const dirty = Object.values(counts).some(Boolean);
      return {
        values: { ...counts, dirty },
        cause,
        notes: note ? [note] : undefined,
      };
    }),
  );
}

async function countLines(
  { processes }: System,
  repository: Repository,
  { changes, rules }: Tally,
  signal: AbortSignal,
) {
  const { staged, unstaged, conflicts } = changes;
  if (staged.length + unstaged.length + conflicts.length === 0) return { added: 0, deleted: 0 };
  const git = (...args: string[]) =>
    processes.optionalOutput(gitCommand(repository, [...rules.noFilters, ...args], signal));
  const base =
    (await git('rev-parse', '-q', '--verify', 'HEAD')) ??
    (await git('hash-object', '-t', 'tree', '/dev/null'));
  // `git diff` itself would refresh the index, and so take its lock.
  const summary = await git(
    ...['diff-index', '--shortstat', '--no-ext-diff', '--no-textconv', '--ignore-submodules'],
    isOff(configValue(rules.config, 'diff.renames')) ? '--no-renames' : '-M',
    `--diff-algorithm=${configValue(rules.config, 'diff.algorithm') ?? 'myers'}`,
    base?.trim() ?? 'HEAD',
    '--',
  );
  // A partial clone may lack the content.
  const count = (word: string) =>
    summary === undefined ? null : Number(new RegExp(` (\\d+) ${word}`).exec(summary)?.[1] ?? 0);
  return { added: count('insertion'), deleted: count('deletion') };
}

export function followLines(context: StreamContext, repository: Repository): Observable<Sample> {
  if (repository.bare) return of(NO_DATA);
  return context.share(`lines ${repository.id}`, (shared) => {
    let latest: Count;
    const run = abortable(async (signal): Promise<Sample> => {
      const { tally, cause, error } = latest;
      if (!tally) return failure(error);
      return countLines(shared, repository, tally, signal).then(
        (values) => ({ values, cause }),
        failure,
      );
    });
    return followTree(shared, repository).pipe(
      tap((count) => (latest = count)),
      coalesce(() => run, {
        rest: (_, cost) => LINES_REST_PER_COST * cost,
        scheduler: shared.clock.scheduler,
      }),
    );
  });
}
