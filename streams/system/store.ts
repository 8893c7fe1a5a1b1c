import { readdirSync, readFileSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, messageOf } from './errors';
import { isRecord } from '../text/json';
import { shortHash } from '../text/hash';
import { replaceFile } from './files';

const FORMAT_VERSION = 1;
export const MOST_STORED_RESULTS = 500;

/** Results that survive a restart. Losing one costs a request, so no failure here is fatal. */
export interface Store {
  read(key: string): unknown;
  write(key: string, data: unknown): void;
}

function removeOldest(directory: string): void {
  const names = readdirSync(directory);
  if (names.length <= MOST_STORED_RESULTS) return;
  const files = names
    .map((name) => join(directory, name))
    .map((path) => ({ path, at: attempt(() => statSync(path).mtimeMs) ?? 0 }))
    .sort((a, b) => b.at - a.at);
  for (const { path } of files.slice(MOST_STORED_RESULTS)) attempt(() => unlinkSync(path));
}

/** A file for each key, so that several daemons can share the directory without a lock. */
export function createStore(directory: string, warn: (message: string) => void): Store {
  const pathOf = (key: string) => join(directory, `${shortHash(key)}.json`);
  return {
    read(key) {
      const stored = attempt((): unknown => JSON.parse(readFileSync(pathOf(key), 'utf8')));
      const usable = isRecord(stored) && stored.version === FORMAT_VERSION && stored.key === key;
      return usable ? stored.data : undefined;
    },
    write(key, data) {
      try {
        replaceFile(pathOf(key), JSON.stringify({ version: FORMAT_VERSION, key, data }));
        removeOldest(directory);
      } catch (error) {
        const reason = messageOf(error).split(',')[0] ?? '';
        warn(
          `cannot write to ${directory} (${reason}), so results will not survive a restart; check its permissions and free space`,
        );
      }
    },
  };
}
