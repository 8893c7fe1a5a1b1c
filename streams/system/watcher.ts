import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { filter, map, merge, Observable, Subscription } from 'rxjs';
import { codeOf, isMissing } from './errors';
import type { Clock } from './clock';
import { Allowance, TreeWatch, type TreeEvents } from './tree-watch';

const POLL_MS = 2000;
/** The share of the user's inotify limit that all working trees may use. Editors need the rest. */
const TREES_SHARE = 0.5;
const MOST_FOR_TREES = 60_000;
/** Each write to a file is an event, so a download in a watched directory would keep a core busy. */
const FLOOD = { events: 200, withinMs: 500, pauseMs: 500 };

/** Emitted instead of a name when the directory is created, removed or polled. */
const ANYTHING = '';

function lineageOf(path: string): string[] {
  return dirname(path) === path ? [] : [path, ...lineageOf(dirname(path))];
}

/** Watches paths that need not exist yet, and that may be deleted and made again. */
export class Watcher {
  private open = 0;
  private readonly allowance: Allowance;

  constructor(
    private readonly clock: Clock,
    private readonly warn: (message: string) => void,
    private readonly watchNative: typeof fs.watch = fs.watch,
    systemLimit: () => number | undefined = () => undefined,
  ) {
    let most: number | undefined;
    this.allowance = new Allowance(
      () =>
        (most ??= Math.min(MOST_FOR_TREES, Math.floor(TREES_SHARE * (systemLimit() ?? Infinity)))),
    );
  }

  get count(): number {
    return this.open + this.allowance.used;
  }

  tree(root: string, events: TreeEvents, isRecursive: boolean): TreeWatch {
    return new TreeWatch(root, events, this.allowance, this.watchNative, isRecursive);
  }

  /** Through its directory, since editors and git replace a file by renaming another over it. */
  file(path: string): Observable<string> {
    const wanted = basename(path);
    return this.directory(dirname(path)).pipe(filter((name) => !name || name === wanted));
  }

  /** The name of each entry that changes. */
  directory(path: string): Observable<string> {
    return new Observable((subscriber) => {
      let current: Subscription | undefined;
      let existed = false;
      const restart = () => {
        arm();
        subscriber.next(ANYTHING);
      };
      const arm = () => {
        current?.unsubscribe();
        try {
          current = this.watchExisting(path, (name) => subscriber.next(name), restart);
          existed = true;
        } catch (error) {
          if (isMissing(error) && dirname(path) !== path) {
            // A deleted directory that is some shell's cwd reports nothing, so once this one
            // has gone, its ancestors may have gone unseen.
            const paths = existed ? lineageOf(path) : [path];
            current = merge(...paths.map((one) => this.file(one))).subscribe(restart);
            // It may have appeared before the watch on its parent began.
            if (fs.existsSync(path)) arm();
          } else {
            current = this.poll(error).subscribe((name) => subscriber.next(name));
          }
        }
      };
      arm();
      return () => current?.unsubscribe();
    });
  }

  private watchExisting(path: string, onEvent: (name: string) => void, restart: () => void) {
    const { scheduler } = this.clock;
    const watching = new Subscription(() => this.open--);
    let burst = { began: 0, events: 0 };
    const watcher = this.watchNative(path, (kind, name) => {
      const now = scheduler.now();
      if (Math.abs(now - burst.began) > FLOOD.withinMs) burst = { began: now, events: 0 };
      // The directory's own removal is reported under its own name.
      if (kind === 'rename' && name === basename(path)) restart();
      else if (++burst.events < FLOOD.events) onEvent(name ?? ANYTHING);
      else {
        watcher.close();
        watching.add(scheduler.schedule(restart, FLOOD.pauseMs));
      }
    }).on('error', restart);
    this.open++;
    watching.add(() => watcher.close());
    return watching;
  }

  private poll(cause: unknown): Observable<string> {
    if (codeOf(cause) === 'ENOSPC' || codeOf(cause) === 'EMFILE') {
      this.warn(
        `inotify watches ran out, so files are polled every ${POLL_MS / 1000} s; ` +
          'raise fs.inotify.max_user_watches and max_user_instances with sysctl',
      );
    }
    return this.clock.every(POLL_MS).pipe(map(() => ANYTHING));
  }
}
