import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { EMPTY, filter, map, merge, Observable, Subscription } from 'rxjs';
import { codeOf, isMissing } from './errors';
import type { Clock } from './clock';
import type { Files } from './files';
import type { FsEvents } from './fs-events';
import { Allowance, TreeWatch, type Listener, type TreeEvents, type Watch } from './tree-watch';
import { withUnreported } from './unreported';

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

/** For a system whose watches miss some changes. */
export interface Shortcomings {
  files: Files;
  /** Given on macOS. Without it, the system is a BSD, which reports no edit in place. */
  fsEvents?: FsEvents;
}

/** Watches paths that need not exist yet, and that may be deleted and made again. */
export class Watcher {
  /** Emits when any tree may have missed an event, though its watches still work. */
  readonly missed$: Observable<unknown>;
  private readonly fsEvents?: FsEvents;
  private open = 0;
  private readonly allowance: Allowance;

  constructor(
    private readonly clock: Clock,
    private readonly warn: (message: string) => void,
    private readonly watchNative: typeof fs.watch = fs.watch,
    systemLimit: () => number | undefined = () => undefined,
    private readonly shortcomings?: Shortcomings,
  ) {
    this.fsEvents = shortcomings?.fsEvents;
    this.missed$ = this.fsEvents?.restarted$ ?? EMPTY;
    let most: number | undefined;
    this.allowance = new Allowance(
      () =>
        (most ??= Math.min(MOST_FOR_TREES, Math.floor(TREES_SHARE * (systemLimit() ?? Infinity)))),
    );
  }

  get count(): number {
    return this.open + this.allowance.used;
  }

  tree(root: string, events: TreeEvents): TreeWatch {
    const isRecursive = this.fsEvents !== undefined;
    return new TreeWatch(root, events, this.allowance, {
      open: (path, listener) => this.watch(path, isRecursive, listener),
      isRecursive,
      obstacle: this.obstacleFor(root),
    });
  }

  /** Through its directory, since editors and git replace a file by renaming another over it. */
  file(path: string): Observable<string> {
    return this.follow(dirname(path), basename(path));
  }

  /** The name of each entry that changes. */
  directory(path: string): Observable<string> {
    return this.follow(path);
  }

  private obstacleFor(root: string): string | undefined {
    if (this.fsEvents?.holdsHome(root)) return 'a watch on it would cover all of ~/Library';
    return this.shortcomings && !this.fsEvents
      ? 'this system does not report every edit'
      : undefined;
  }

  private watch(path: string, isRecursive: boolean, listener: Listener): Watch {
    return this.fsEvents?.watch(path, isRecursive, listener) ?? this.watchNative(path, listener);
  }

  private follow(folder: string, only?: string): Observable<string> {
    const { shortcomings, fsEvents, clock } = this;
    const names$ = this.events(folder).pipe(filter((name) => !name || !only || name === only));
    if (!shortcomings) return names$;
    const isHome = fsEvents?.holdsHome(folder);
    const compare$ = fsEvents && !isHome ? fsEvents.restarted$ : clock.every(POLL_MS);
    return withUnreported(shortcomings.files, { folder, only }, isHome ? EMPTY : names$, compare$);
  }

  private events(path: string): Observable<string> {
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
            // has gone, its ancestors may have gone unseen. FSEvents follows paths, not inodes.
            const paths = existed && !this.fsEvents ? lineageOf(path) : [path];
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
    const watcher = this.watch(path, false, (kind, name) => {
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
    if (this.fsEvents && codeOf(cause) === 'EMFILE') {
      this.warn(`macOS refused a file watch, so files are polled every ${POLL_MS / 1000} s`);
    } else if (codeOf(cause) === 'ENOSPC' || codeOf(cause) === 'EMFILE') {
      this.warn(
        `inotify watches ran out, so files are polled every ${POLL_MS / 1000} s; ` +
          'raise fs.inotify.max_user_watches and max_user_instances with sysctl',
      );
    }
    return this.clock.every(POLL_MS).pipe(map(() => ANYTHING));
  }
}
