import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { debounceTime, share, Subject, type Observable, type SchedulerLike } from 'rxjs';
import { isWithin } from './directories';
import { attempt } from './errors';
import type { Listener, Watch } from './tree-watch';

/** By then the new stream is taken to be running. libuv does not say when it is. */
const STREAM_STARTS_MS = 500;
/** Unused watches stay open, since users come back to a directory. */
const MOST_UNUSED = 20;
/** One that still gets events after this long is closed. */
const UNUSED_MS = 60_000;
const RETRY_MS = 60_000;

interface User {
  path: string;
  isRecursive: boolean;
  listener: Listener;
  events: EventEmitter;
}

interface Root {
  path: string;
  isRecursive: boolean;
  native: fs.FSWatcher;
  users: Set<User>;
  usedAt: number;
}

function tell({ path, isRecursive, listener }: User, kind: fs.WatchEventType, changed: string) {
  if (isWithin(path, changed)) {
    // The directory itself, or one above it. `fs.watch` reports that under the directory's name.
    if (kind === 'rename') listener(kind, isRecursive ? null : basename(path));
  } else if (isRecursive ? isWithin(changed, path) : dirname(changed) === path) {
    listener(kind, changed.slice(path.length + 1));
  }
}

/**
 * Directory watches on macOS. libuv puts them all on one FSEvents stream, and replaces that stream
 * whenever one opens or closes, which loses events for all of them. So this shares the real
 * watches and keeps unused ones open, and `restarted$` says when events may have been lost.
 */
export class FsEvents {
  readonly restarted$: Observable<void>;
  private readonly changes$ = new Subject<void>();
  private readonly roots = new Set<Root>();
  private readonly home: string;
  private failure?: { error: Error; at: number };

  constructor(
    home: string,
    private readonly scheduler: SchedulerLike,
    private readonly watchNative: typeof fs.watch = fs.watch,
  ) {
    this.home = attempt(() => fs.realpathSync.native(home)) ?? home;
    this.restarted$ = this.changes$.pipe(debounceTime(STREAM_STARTS_MS, scheduler), share());
  }

  /** The stream covers all that is below a watched directory, and `~/Library` is never quiet. */
  holdsHome(path: string): boolean {
    return isWithin(this.home, attempt(() => fs.realpathSync.native(path)) ?? path);
  }

  watch(given: string, isRecursive: boolean, listener: Listener): Watch {
    // A watch on a file, such as a submodule's `.git`, is not on the stream.
    if (!fs.statSync(given).isDirectory()) return this.watchNative(given, listener);
    const path = fs.realpathSync.native(given);
    const user = { path, isRecursive, listener, events: new EventEmitter() };
    const covers = (root: Root) =>
      root.isRecursive ? isWithin(path, root.path) : !isRecursive && root.path === path;
    const root = [...this.roots].find(covers) ?? this.open(user);
    root.users.add(user);
    root.native.ref();
    const close = () => {
      root.users.delete(user);
      root.usedAt = this.scheduler.now();
      if (root.users.size === 0) root.native.unref();
    };
    return Object.assign(user.events, { close });
  }

  private open(user: User): Root {
    const now = this.scheduler.now();
    if (this.failure && Math.abs(now - this.failure.at) < RETRY_MS) throw this.failure.error;
    // Many directories of a repository are watched, and they come and go. One watch serves them all.
    const gitDir = /^.*?\/\.git(?=\/|$)/s.exec(user.path)?.[0];
    const [path, isRecursive] = gitDir ? [gitDir, true] : [user.path, user.isRecursive];
    const users = new Set<User>();
    const native = this.watchNative(path, { recursive: isRecursive }, (kind, name) => {
      if (users.size === 0 && this.scheduler.now() - root.usedAt > UNUSED_MS) this.close(root);
      const changed = join(path, name ?? '');
      // The watched directory's own event cannot be told from that of an entry with its name.
      const paths = name === basename(path) ? [changed, path] : [changed];
      for (const one of [...users]) {
        for (const each of paths) if (users.has(one)) tell(one, kind, each);
      }
    });
    const root: Root = { path, isRecursive, native, users, usedAt: now };
    native.on('error', (error) => {
      this.failure = { error, at: this.scheduler.now() };
      this.roots.delete(root);
      for (const { events } of [...users]) events.emit('error', error);
    });
    // The stream is being replaced anyway.
    const unused = [...this.roots].filter((one) => one.users.size === 0);
    for (const old of unused.sort((a, b) => b.usedAt - a.usedAt).slice(MOST_UNUSED)) {
      this.close(old);
    }
    this.roots.add(root);
    this.changes$.next();
    return root;
  }

  private close(root: Root): void {
    root.native.close();
    this.roots.delete(root);
    this.changes$.next();
  }
}
