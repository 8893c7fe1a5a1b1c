import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { concatMap, defer, merge, mergeAll, startWith, type Observable } from 'rxjs';
import { stampOfStats, type Files } from './files';

/** In a larger directory, only the names of the other entries are compared. */
const MOST_STAMPED = 500;
/** A file's times come from a coarser clock than the process's. */
const CLOCK_SLACK_MS = 20;

type Entries = Map<string, Promise<Stats | undefined> | 'listed'>;

async function stampIn(entries: Entries, name: string): Promise<string> {
  const stats = await entries.get(name);
  if (stats === 'listed') return stats;
  // As with a watch, a change inside a directory is no change of that directory.
  return stats?.isDirectory() ? `${stats.ino} ${stats.birthtimeMs}` : stampOfStats(stats);
}

/**
 * Adds the changes that `names$` does not report, by comparing a directory's entries at each
 * `compare$` with how they were. With `only`, just that entry is compared.
 */
export function withUnreported(
  files: Files,
  { folder, only }: { folder: string; only?: string },
  names$: Observable<string>,
  compare$: Observable<unknown>,
): Observable<string> {
  const stat = (name: string) => files.stat(join(folder, name), 'link').catch(() => undefined);
  const list = async () =>
    (await files.list(folder).catch(() => [])).map(({ name }) => name).sort();

  return defer(() => {
    const began = Date.now() - CLOCK_SLACK_MS;
    let known: Entries | undefined;

    /** The first stamps take time, so they may include a change that the subscriber has not seen. */
    async function changedSinceStart(entries: Entries): Promise<string[]> {
      if (only === undefined) entries.set('', stat(''));
      const changed = [];
      for (const [name, entry] of entries) {
        const stats = await entry;
        const at = stats === 'listed' ? 0 : (stats?.ctimeMs ?? 0);
        if (at >= began && at <= Date.now() + CLOCK_SLACK_MS) changed.push(name);
      }
      return changed;
    }

    async function findChanged(): Promise<string[]> {
      const names = only === undefined ? await list() : [only];
      const now: Entries = new Map(
        names.map((name, i) => [name, i < MOST_STAMPED ? stat(name) : 'listed']),
      );
      const before = known;
      known = new Map(now);
      if (!before) return changedSinceStart(now);
      const changed = [];
      for (const name of new Set([...before.keys(), ...names])) {
        if ((await stampIn(before, name)) !== (await stampIn(now, name))) changed.push(name);
      }
      return changed;
    }

    /** The stamp comes first, or it could include a later change whose event is lost. */
    async function restamp(name: string): Promise<string> {
      const entry = only ?? name;
      if (entry) await known?.set(entry, stat(entry)).get(entry);
      return name;
    }
    const unreported$ = compare$.pipe(startWith(undefined), concatMap(findChanged), mergeAll());
    return merge(unreported$, names$.pipe(concatMap(restamp)));
  });
}
