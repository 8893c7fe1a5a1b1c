import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isWithin } from './directories';
import { attempt } from './errors';

const TIMEOUT_MS = 3000;
const MOUNT_TABLE_TTL_MS = 5000;

/** One of Node's four file threads must stay free. */
const MOST_STUCK_FOLDERS = 2;

interface Job {
  path: string;
  start: () => Promise<void>;
  fail: (error: Error) => void;
}

/** Longest first. */
function readMountPoints(): string[] {
  return (attempt(() => readFileSync('/proc/self/mounts', 'utf8')) ?? '')
    .split('\n')
    .flatMap((line) => line.split(' ')[1] ?? [])
    .map((point) => point.replace(/\\(\d{3})/g, (_, n: string) => String.fromCharCode(+`0o${n}`)))
    .sort((a, b) => b.length - a.length);
}

const notAnswering = (mount: string) =>
  new Error(
    `the file system at ${mount} does not answer; check that it is still mounted and reachable`,
  );

function commonFolder(a: string, b: string): string {
  return isWithin(a, b) ? b : commonFolder(a, dirname(b));
}

/**
 * A call on a hung mount never returns, and holds one of Node's few file threads. So the calls of
 * each mount run one at a time: a hung mount takes one thread, and its other calls fail at once.
 */
export class MountLanes {
  private readonly lanes = new Map<string, Job[]>();
  /** For each hung call, the folder that is avoided until it returns. */
  private readonly stuck = new Map<Job, string>();
  private table = { points: [] as string[], at: -Infinity };

  constructor(private readonly hasTable = true) {}

  /** Whether a thread is stuck, in which case an ordinary exit would wait for ever. */
  get hung(): boolean {
    return this.stuck.size > 0;
  }

  run<T>(path: string, call: () => Promise<T>): Promise<T> {
    const mount = this.mountOf(path);
    return new Promise<T>((resolve, fail) => {
      const job = { path, start: () => call().then(resolve, fail), fail };
      const queue = this.lanes.get(mount);
      if (queue) queue.push(job);
      else void this.drain(mount, [job]);
    });
  }

  private async drain(mount: string, queue: Job[]): Promise<void> {
    this.lanes.set(mount, queue);
    let job: Job | undefined;
    const timeout = setTimeout(() => {
      if (!job) return;
      const folder = this.blame(mount, job.path);
      this.stuck.set(job, folder);
      job.fail(notAnswering(folder));
      void this.drain(mount, queue);
    }, TIMEOUT_MS);
    while ((job = queue.shift())) {
      const { path } = job;
      const folder = [...this.stuck.values()].find(
        (one) => one === mount || (!this.hasTable && isWithin(path, one)),
      );
      if (folder) job.fail(notAnswering(folder));
      else await job.start();
      if (this.stuck.delete(job)) return;
      timeout.refresh();
    }
    clearTimeout(timeout);
    this.lanes.delete(mount);
  }

  /** Without a mount table, the lane may be a whole home directory in which one folder hangs. */
  private blame(mount: string, path: string): string {
    if (this.hasTable) return mount;
    const others = [...this.stuck.values()].filter((one) => isWithin(one, mount));
    if (others.length >= MOST_STUCK_FOLDERS) return mount;
    const own = path.replace(/\/\.git(\/.*)?$/s, '');
    const shared = others.reduce(commonFolder, own);
    return shared === mount ? own : shared;
  }

  private mountOf(path: string): string {
    if (this.hasTable && Math.abs(Date.now() - this.table.at) > MOUNT_TABLE_TTL_MS) {
      this.table = { points: readMountPoints(), at: Date.now() };
    }
    // Without a mount table, `/Volumes/share` and `/Users/name` are the best guess.
    return this.table.points.find((point) => isWithin(path, point)) ?? path.split('/', 3).join('/');
  }
}
