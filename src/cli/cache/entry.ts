import { mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ownDirectory, type Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { shortHash } from '../../../streams/text/hash';

const LONGEST_NAME = 200;
const STATUS_SUFFIX = '.cache-status';

/** An ordinary key is its own file name. One that could leave the folder, or clash, is encoded. */
export function fileNameOf(key: string): string {
  const name = key.replaceAll('/', '%2F').replace(/^\.(?=\.?$)|\.(?=cache-status$)/, '%2E');
  return Buffer.byteLength(name) <= LONGEST_NAME
    ? name
    : `${Array.from(name).slice(0, 40).join('')}-${shortHash(key)}`;
}

/** One key's two files: the output, and the exit status beside it. */
export class CacheFiles {
  readonly path: string;
  readonly statusPath: string;
  /** Where the output grows until the command has ended. */
  readonly partialPath: string;
  private readonly directory: string;

  constructor(key: string, env: Environment) {
    this.directory = resolve(env.CACHE_DIR || join(ownDirectory(env, 'CACHE'), 'commands'));
    this.path = join(this.directory, fileNameOf(key));
    this.statusPath = this.path + STATUS_SUFFIX;
    this.partialPath = join(this.directory, `.${shortHash(key)}.partial`);
  }

  prepare(): void {
    mkdirSync(this.directory, { recursive: true, mode: 0o700 });
    rmSync(this.partialPath, { force: true });
  }

  /** When the output was written, in milliseconds; undefined if there is none. */
  written(): number | undefined {
    const stats = attempt(() => statSync(this.path));
    return stats?.isFile() ? stats.mtimeMs : undefined;
  }

  /** In whole seconds, with both times rounded down. Infinite if there is no output. */
  age(): number {
    return Math.floor(Date.now() / 1000) - Math.floor((this.written() ?? -Infinity) / 1000);
  }

  status(): number {
    return Number(attempt(() => readFileSync(this.statusPath, 'utf8'))) || 0;
  }

  remove(): void {
    for (const path of [this.path, this.statusPath]) rmSync(path, { force: true });
  }
}
