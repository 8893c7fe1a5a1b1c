import { existsSync, lstatSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { homeDirectory, type Environment } from '../../streams/system/directories';
import { attempt, codeOf, messageOf } from '../../streams/system/errors';
import { shortHash } from '../../streams/text/hash';

/** `sun_path` holds 104 bytes on macOS and 108 on Linux. */
const LONGEST_ADDRESS = 100;

/** How long to let a cleaner of temporary files finish, before recreating what it removed. */
export const CLEANER_MS = 100;

const uid = () => process.getuid?.() ?? 0;

/** Makes a folder that only this user can enter, or makes sure that the one there is such. */
function privateDirectory(path: string, cure: string): string {
  let stats = lstatSync(path, { throwIfNoEntry: false });
  try {
    if (!stats) mkdirSync(path, { mode: 0o700, recursive: true });
    stats ??= lstatSync(path);
  } catch (error) {
    throw new Error(`cannot create ${path} (${codeOf(error) ?? messageOf(error)}); ${cure}`, {
      cause: error,
    });
  }
  let problem: string | undefined;
  if (stats.isSymbolicLink()) problem = 'is a symbolic link';
  else if (!stats.isDirectory()) problem = 'is not a folder';
  else if (stats.uid !== uid()) problem = `belongs to another user (uid ${stats.uid})`;
  else if (stats.mode & 0o077) {
    problem = `is open to other users (mode ${(stats.mode & 0o777).toString(8)}, expected 700)`;
  }
  if (problem) throw new Error(`${path} ${problem}; remove it, or ${cure}`);
  return path;
}

const CURE = 'set STATUSD_RUNTIME_DIR to a private folder';

/** A home may be shared between machines, whose sockets must stay apart. A Mac's name changes. */
const spareDirectory = (env: Environment) =>
  join(
    homeDirectory(env),
    '.statusd',
    process.platform === 'darwin' ? 'run' : shortHash(hostname()),
  );

/**
 * Not `XDG_RUNTIME_DIR` or `TMPDIR`: those differ between a login shell, tmux and cron. Where the
 * usual folder is another user's, or cannot be made, one in the home directory is used, and from then
 * on: whoever had the usual one could give it up while a daemon runs.
 */
export function runtimeDirectory(env: Environment, usual = `/tmp/statusd-${uid()}`): string {
  if (env.STATUSD_RUNTIME_DIR) return privateDirectory(resolve(env.STATUSD_RUNTIME_DIR), CURE);
  const spare = spareDirectory(env);
  if (!existsSync(spare)) {
    if (!existsSync(usual)) attempt(() => mkdirSync(usual, { mode: 0o700 }));
    if (attempt(() => lstatSync(usual).uid) === uid()) return privateDirectory(usual, CURE);
  }
  return privateDirectory(spare, CURE);
}

/** Where shells set up by `statusd init` report their directory. */
export const shellReportsDirectory = (env: Environment) => join(runtimeDirectory(env), 'shells');

/** Apart from the sockets, since each write to a FIFO would wake whoever watches those. */
export function fifoDirectory(env: Environment): string {
  const path = join(runtimeDirectory(env), 'links');
  mkdirSync(path, { mode: 0o700, recursive: true });
  return path;
}

export function daemonSocketPath(tmuxSocket: string, env: Environment): string {
  return join(runtimeDirectory(env), `${shortHash(tmuxSocket)}.sock`);
}

export function allDaemonSockets(env: Environment): string[] {
  const directory = runtimeDirectory(env);
  return readdirSync(directory)
    .filter((name) => name.endsWith('.sock'))
    .map((name) => join(directory, name));
}

/** For a socket that the user named, which may lie in a folder that others can write to. */
export function requireOwnSocket(path: string): void {
  const stats = attempt(() => lstatSync(path));
  if (stats && stats.uid !== uid()) {
    throw new Error(`${path} belongs to another user; choose another socket path`);
  }
  if (stats && !stats.isSocket()) {
    throw new Error(`${path} exists and is not a socket; choose another path`);
  }
}

const directoryHandles = new Map<string, number>();

/** An equivalent path that is short enough to bind or connect to. */
export function shortAddress(path: string): string {
  if (Buffer.byteLength(path) <= LONGEST_ADDRESS) return path;
  const directory = dirname(path);
  if (process.platform !== 'linux') {
    throw new Error(`${path} is too long for a socket; use a shorter path`);
  }
  // A folder that has been removed and made again needs a new handle.
  const key = `${directory} ${attempt(() => lstatSync(directory).ino) ?? ''}`;
  const handle = directoryHandles.get(key) ?? openSync(directory, 'r');
  directoryHandles.set(key, handle);
  return `/proc/self/fd/${handle}/${basename(path)}`;
}
