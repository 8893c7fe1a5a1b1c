import type fs from 'node:fs';
import { join } from 'node:path';
import { codeOf } from './errors';

export type Listener = fs.WatchListener<string>;

/** What statusd uses of an `fs.FSWatcher`. */
export interface Watch {
  on(event: 'error', listener: () => void): this;
  close(): void;
}

/** How the system lets a tree be watched. */
export interface TreeSupport {
  open: (path: string, listener: Listener) => Watch;
  /** The watch on the root sees all, as on macOS. */
  isRecursive: boolean;
  /** Why it cannot be watched at all. */
  obstacle?: string;
}

export interface TreeEvents {
  /** The path is relative to the root. `moved`: it was created, removed or replaced. */
  changed(path: string, moved: boolean): void;
  /** Events may have been lost. */
  lost(): void;
}

export class OutOfWatches extends Error {}

/** The kernel queues 16,384 events, and Node does not say when it drops more. */
const OVERFLOW_EVENTS = 16_000;
const FLOOD = { events: 300, withinMs: 500, napMs: 8 };
const NEVER_SIGNALLED = new Int32Array(new SharedArrayBuffer(4));

/** What the trees share: a number of watches, and the kernel's one queue. */
export class Allowance {
  used = 0;
  readonly trees = new Set<TreeEvents>();
  private inThisTurn = 0;
  private recent = { since: 0, events: 0 };

  constructor(readonly most: () => number) {}

  countEvent(): void {
    if (this.inThisTurn++ === 0) setImmediate(this.endTurn);
    if (this.inThisTurn === OVERFLOW_EVENTS) for (const tree of this.trees) tree.lost();
  }

  /** A wake-up costs more than an event, and Node cannot pause a watch, so sleep briefly during a flood. */
  private readonly endTurn = () => {
    const now = performance.now();
    if (now - this.recent.since > FLOOD.withinMs) this.recent = { since: now, events: 0 };
    this.recent.events += this.inThisTurn;
    this.inThisTurn = 0;
    if (this.recent.events > FLOOD.events) Atomics.wait(NEVER_SIGNALLED, 0, 0, FLOOD.napMs);
  };
}

/** Watches on the folders of one tree. Plain `fs.watch` handles, since there may be thousands. */
export class TreeWatch {
  private readonly watches = new Map<string, Watch>();
  private isClosed = false;

  constructor(
    private readonly root: string,
    private readonly events: TreeEvents,
    private readonly allowance: Allowance,
    private readonly support: TreeSupport,
  ) {
    allowance.trees.add(events);
  }

  get isRecursive(): boolean {
    return this.support.isRecursive;
  }

  has(folder: string): boolean {
    return this.watches.has(folder);
  }

  /** Throws unless this many more fit. */
  requireRoom(count: number): void {
    if (this.support.obstacle) throw new OutOfWatches(this.support.obstacle);
    const most = this.allowance.most();
    if (this.allowance.used + count > most) {
      throw new OutOfWatches(`its folders exceed statusd's limit of ${most} watches`);
    }
  }

  /** False if it is watched already, or is not there. */
  add(folder: string): boolean {
    if (this.isClosed || this.watches.has(folder)) return false;
    this.requireRoom(1);
    try {
      const watch = this.support.open(join(this.root, folder), (kind, name) => {
        this.allowance.countEvent();
        this.events.changed(
          folder && name ? `${folder}/${name}` : (name ?? folder),
          kind === 'rename',
        );
      });
      this.watches.set(folder, watch.on('error', this.onError));
    } catch (error) {
      if (codeOf(error) === 'ENOSPC' || codeOf(error) === 'EMFILE') {
        throw new OutOfWatches('the system ran out of file watches');
      }
      return false;
    }
    this.allowance.used++;
    return true;
  }

  drop(isGone: (folder: string) => boolean = () => true): void {
    for (const [folder, watch] of this.watches) {
      if (!isGone(folder)) continue;
      watch.close();
      this.watches.delete(folder);
      this.allowance.used--;
    }
  }

  close(): void {
    this.isClosed = true;
    this.allowance.trees.delete(this.events);
    this.drop();
  }

  private readonly onError = () => this.events.lost();
}
