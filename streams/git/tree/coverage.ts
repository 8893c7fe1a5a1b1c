import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { System } from '../../system/system';
import { OutOfWatches, type TreeEvents, type TreeWatch } from '../../system/tree-watch';
import type { Listing } from './listing';
import { isGarbled, isUnderAny } from './paths';

/** An untracked folder counts once however much it holds, so only the top of it is watched. */
const MOST_IN_UNTRACKED = 200;
const WATCHES_A_TURN = 500;
const RETRY_MS = 10 * 60_000;

export interface TreeShape extends Pick<Listing, 'folders' | 'links'> {
  ignored: ReadonlySet<string>;
  untracked: 'no' | 'normal' | 'all';
}

/** Keeps a watch on each folder of a tree in which a change could change the counts. */
export class Coverage {
  private readonly watch: TreeWatch;
  private readonly moved = new Set<string>();
  private refusal?: { reason: string; at: number };
  private hasGarbled = false;

  constructor(
    private readonly system: System,
    private readonly root: string,
    events: TreeEvents,
  ) {
    const changed: TreeEvents['changed'] = (path, moved) => {
      if (moved && this.watch.has(path)) this.moved.add(path);
      events.changed(path, moved);
    };
    this.watch = system.watcher.tree(root, { ...events, changed });
  }

  /** Why some changes go unseen, if they do. */
  get gap(): string | undefined {
    return this.refusal?.reason ?? (this.hasGarbled ? "a folder's name is not UTF-8" : undefined);
  }

  /** `rewatch`: the watches may no longer be on the folders that they are named for. */
  async coverAll(shape: TreeShape, untracked: readonly string[], rewatch: boolean): Promise<void> {
    if (rewatch) this.watch.drop();
    if (this.refusal && Math.abs(this.system.clock.now() - this.refusal.at) < RETRY_MS) return;
    this.refusal = undefined;
    await this.guarded(async () => {
      const missing = [...(this.watch.isRecursive ? [''] : shape.folders)].filter(
        (folder) => !this.watch.has(folder),
      );
      this.hasGarbled = missing.some(isGarbled);
      this.watch.requireRoom(missing.length);
      for (const [index, folder] of missing.entries()) {
        this.watch.add(folder);
        if (index % WATCHES_A_TURN === WATCHES_A_TURN - 1) await nextTurn();
      }
      for (const folder of untracked) await this.walk(folder, shape);
    });
  }

  /** Watches those paths that are new folders, and returns them: they may have changed already. */
  async coverNew(paths: Iterable<string>, shape: TreeShape): Promise<string[]> {
    const added: string[] = [];
    if (this.refusal) return added;
    await this.guarded(async () => {
      for (const path of paths) {
        const isFolder = (
          await this.system.files.stat(join(this.root, path), 'link').catch(() => undefined)
        )?.isDirectory();
        if (isFolder && (await this.walk(path, shape))) added.push(path);
      }
    });
    return added;
  }

  close(): void {
    this.watch.close();
  }

  private async guarded(work: () => Promise<void>): Promise<void> {
    if (this.moved.size > 0) this.watch.drop((folder) => isUnderAny(folder, this.moved));
    this.moved.clear();
    try {
      await work();
    } catch (error) {
      if (!(error instanceof OutOfWatches)) throw error;
      // A partly watched tree must be polled anyway, and other programs need the watches.
      this.watch.drop();
      this.refusal = { reason: error.message, at: this.system.clock.now() };
    }
  }

  private async walk(
    top: string,
    { folders, links, ignored, untracked }: TreeShape,
  ): Promise<boolean> {
    if (this.watch.isRecursive) return false;
    let room = { no: 0, normal: MOST_IN_UNTRACKED, all: Infinity }[untracked];
    let added = false;
    const queue = [top];
    for (const folder of queue) {
      const isTracked = folders.has(folder);
      if (!isTracked && (links.has(folder) || isUnderAny(folder, ignored) || room-- <= 0)) continue;
      added = this.watch.add(folder) || added;
      const entries = await this.system.files.list(join(this.root, folder)).catch(() => []);
      // git does not look inside another repository.
      if (!isTracked && entries.some(({ name }) => name === '.git')) continue;
      for (const entry of entries) if (entry.isDirectory()) queue.push(`${folder}/${entry.name}`);
    }
    return added;
  }
}
