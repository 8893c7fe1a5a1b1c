import fs, { type Dirent, type Stats, type StatsFs } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { attempt, isMissing } from './errors';
import { describeSize, MIB } from '../limits';
import type { MountLanes } from './mount-lanes';

/** Files on any mount. A missing one gives undefined; a mount that hangs gives an error. */
export interface Files {
  bytes(path: string, limit?: number): Promise<Buffer | undefined>;
  text(path: string, limit?: number): Promise<string | undefined>;
  /** The first `size` bytes of a file of any length. */
  head(path: string, size: number): Promise<Buffer | undefined>;
  list(path: string): Promise<Dirent[]>;
  /** With `link`, of a symbolic link itself. */
  stat(path: string, link?: 'link'): Promise<Stats | undefined>;
  realpath(path: string): Promise<string | undefined>;
  statfs(path: string): Promise<StatsFs | undefined>;
}

// The callback API is loaded already; `node:fs/promises` would add to every start.
const open = promisify(fs.open);
const read = promisify(fs.read);
const fstat = promisify(fs.fstat);
const readdir = promisify(fs.readdir);
const stat = promisify(fs.stat);
const lstat = promisify(fs.lstat);
const statfs = promisify(fs.statfs);
const realpath = promisify(fs.realpath.native);

async function readStart(path: string, choose: (size: number) => number): Promise<Buffer> {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const descriptor = await open(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const stats = await fstat(descriptor);
    const buffer = Buffer.allocUnsafe(stats.isFile() ? choose(stats.size) : 0);
    if (buffer.length === 0) return buffer;
    const { bytesRead } = await read(descriptor, buffer, 0, buffer.length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    fs.close(descriptor, () => undefined);
  }
}

export function createFiles(lanes: MountLanes): Files {
  const guarded = <T>(path: string, call: () => Promise<T>) =>
    lanes.run(path, call).catch((error: unknown) => {
      if (isMissing(error)) return undefined;
      throw error;
    });
  const bytes = (path: string, limit = MIB) =>
    guarded(path, () =>
      readStart(path, (size) => {
        if (size <= limit) return size;
        throw new Error(`${path} is larger than the limit of ${describeSize(limit)}`);
      }),
    );
  return {
    bytes,
    text: async (path, limit) => (await bytes(path, limit))?.toString(),
    head: (path, most) => guarded(path, () => readStart(path, (size) => Math.min(size, most))),
    list: async (path) => (await guarded(path, () => readdir(path, { withFileTypes: true }))) ?? [],
    stat: (path, link) => guarded(path, () => (link ? lstat(path) : stat(path))),
    realpath: (path) => guarded(path, () => realpath(path)),
    statfs: (path) => guarded(path, () => statfs(path)),
  };
}

/** Differs once the file has been changed, replaced or removed. */
export async function stampOf(files: Files, path: string): Promise<string> {
  return stampOfStats(await files.stat(path).catch(() => undefined));
}

export const stampOfStats = (stats?: Stats) =>
  stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';

/** Readers see the old content or the new, never a part. */
export function replaceFile(path: string, content: string | Buffer, mode = 0o600): void {
  const temporary = `${path}.${process.pid}.tmp`;
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    fs.writeFileSync(temporary, content, { mode });
    fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, path);
  } catch (error) {
    attempt(() => fs.unlinkSync(temporary));
    throw error;
  }
}
