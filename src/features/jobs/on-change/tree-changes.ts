import { basename, join } from 'node:path';
import { map, merge, Observable, of, Subject } from 'rxjs';
import type { Repository } from '../../../../streams/git/repository';
import { isGarbled, isUnderAny } from '../../../../streams/git/tree/paths';
import { abortable } from '../../../../streams/operators/abortable';
import { coalesce } from '../../../../streams/operators/coalesce';
import { throttle } from '../../../../streams/operators/throttle';
import { messageOf } from '../../../../streams/system/errors';
import type { System } from '../../../../streams/system/system';
import { HandBack } from '../job';
import { ignoredFolders } from './ignored-folders';

const MOST_FOLDERS = 5000;
/** After this many renamed paths, going through the whole tree again is cheaper. */
const MOST_MOVED = 1000;
const REST_MS = 200;
/** A flood of changes must not cost more than the job would. */
const QUIET_MS = 100;

let changeCount = 0;

/** Emits a new number at first, and after each change in a working tree. Unlike `followTree`, it runs no git. */
export function treeChanges(system: System, repository: Repository): Observable<number> {
  const { files, watcher, clock } = system;
  const { root, gitDir, commonDir } = repository;
  return new Observable<number>((subscriber) => {
    const [changes$, walks$] = [new Subject<void>(), new Subject<void>()];
    const [skipped, unvisited, moved] = [new Set<string>(), new Set(['']), new Set<string>()];
    let folderCount = 0;
    function visitAgain(paths: Iterable<string>) {
      for (const path of paths) unvisited.add(path);
      walks$.next();
    }
    function lost() {
      moved.add('');
      changes$.next();
      visitAgain(['']);
    }
    function changed(path: string, isMoved: boolean) {
      if (/(?:^|\/)\.git(?:\/|$)/.test(path)) return;
      changes$.next();
      if (basename(path) === '.gitignore') visitAgain(skipped);
      if (!isMoved || moved.has('')) return;
      if (watch.has(path)) moved.add(path);
      if (unvisited.size > MOST_MOVED) lost();
      else visitAgain([path]);
    }
    const watch = watcher.tree(root, { changed, lost });

    async function walk(signal: AbortSignal): Promise<void> {
      if (await files.stat(join(root, '.gitmodules'))) throw new Error('it has submodules');
      if (watch.isRecursive) return void (unvisited.clear(), watch.add(''));
      const isIgnored = ignoredFolders(files, repository);
      const queue = [...unvisited];
      const isGone = (folder: string) => moved.has('') || isUnderAny(folder, moved);
      if (moved.size > 0) watch.drop((folder) => isGone(folder) && folderCount-- > 0);
      [unvisited, moved].forEach((paths) => paths.clear());
      let isNew = false;
      for (const folder of queue) {
        skipped.delete(folder);
        if (
          signal.aborted ||
          watch.has(folder) ||
          !(await files.stat(join(root, folder), 'link'))?.isDirectory()
        ) {
          continue;
        }
        if (folder && (await isIgnored(folder))) {
          skipped.add(folder);
          continue;
        }
        if (watch.add(folder) && ++folderCount > MOST_FOLDERS) {
          throw new Error(`it has more than ${MOST_FOLDERS} folders`);
        }
        isNew = true;
        const inner = (await files.list(join(root, folder))).filter(
          (one) => one.isDirectory() && one.name !== '.git',
        );
        if (inner.some(({ name }) => isGarbled(name))) {
          throw new Error("a folder's name is not UTF-8");
        }
        queue.push(...inner.map(({ name }) => join(folder, name)));
      }
      // A file in a new folder may have changed before its watch began.
      if (isNew) changes$.next();
    }

    const rules = [join(gitDir, 'index'), join(commonDir, 'info/exclude')];
    subscriber.add(() => watch.close());
    subscriber.add(
      merge(...rules.map((path) => watcher.file(path))).subscribe(() => visitAgain(skipped)),
    );
    subscriber.add(
      merge(of(undefined), changes$, watcher.missed$)
        .pipe(
          throttle(QUIET_MS, clock.scheduler, 2),
          map(() => ++changeCount),
        )
        .subscribe(subscriber),
    );
    return merge(walks$, of(undefined))
      .pipe(coalesce(() => abortable(walk), { rest: () => REST_MS, scheduler: clock.scheduler }))
      .subscribe({
        error: (error: unknown) =>
          subscriber.error(
            new HandBack(`statusd cannot watch the repository: ${messageOf(error)}`),
          ),
      });
  });
}
