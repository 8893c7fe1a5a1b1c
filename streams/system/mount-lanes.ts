import { readFileSync } from 'node:fs';
import { isWithin } from './directories';
import { attempt } from './errors';

const PATIENCE_MS = 3000;
const MOUNT_TABLE_TTL_MS = 5000;

interface Job {
  start: () => Promise<void>;
  fail: (error: Error) => void;
}

interface Lane {
  queue: Job[];
  hung: boolean;
}

/** Longest first. Empty where there is no `/proc`. */
function readMountPoints(): string[] {
  return (attempt(() => readFileSync('/proc/self/mounts', 'utf8')) ?? '')
    .split('\n')
    .flatMap((line) => line.split(' ')[1] ?? [])
    .map((point) => point.replace(/\\(\d{3})/g, (_, n: string) => String.fromCharCode(+`0o${n}`)))
    .sort((a, b) => b.length - a.length);
}

const notAnswering = (mount: string) =>
  new Error(`the file system at ${mount} does not answer; check its mount`);

/**
 * A call on a hung mount never returns, and holds one of Node's few file threads. So the calls of
 * each mount run one at a time: a hung mount takes one thread, and its other calls fail at once.
 */
export class MountLanes {
  private readonly lanes = new Map<string, Lane>();
  private table = { points: [] as string[], at: -Infinity };

  /** Whether a thread is stuck, in which case an ordinary exit would wait for ever. */
  get hung(): boolean {
    return [...this.lanes.values()].some((lane) => lane.hung);
  }

  run<T>(path: string, call: () => Promise<T>): Promise<T> {
    const mount = this.mountOf(path);
    return new Promise<T>((resolve, fail) => {
      const job = { start: () => call().then(resolve, fail), fail };
      const lane = this.lanes.get(mount);
      if (!lane) void this.drain(mount, { queue: [job], hung: false });
      else if (lane.hung) fail(notAnswering(mount));
      else lane.queue.push(job);
    });
  }

  private async drain(mount: string, lane: Lane): Promise<void> {
    this.lanes.set(mount, lane);
    let job: Job | undefined;
    const patience = setTimeout(() => {
      lane.hung = true;
      for (const waiting of [job, ...lane.queue.splice(0)]) waiting?.fail(notAnswering(mount));
    }, PATIENCE_MS);
    while ((job = lane.queue.shift())) {
      await job.start();
      patience.refresh();
    }
    clearTimeout(patience);
    this.lanes.delete(mount);
  }

  private mountOf(path: string): string {
    if (Math.abs(Date.now() - this.table.at) > MOUNT_TABLE_TTL_MS) {
      this.table = { points: readMountPoints(), at: Date.now() };
    }
    // With no table, `/Volumes/share` and `/Users/name` are the best guess.
    return this.table.points.find((point) => isWithin(path, point)) ?? path.split('/', 3).join('/');
  }
}
