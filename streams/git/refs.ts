import { join } from 'node:path';
import type { WatchedRead } from '../operators/follow-files';
import type { Files } from '../system/files';
import type { Repository } from './repository';

const NOT_A_LOCK = /(?<!\.lock)$/;
const MOST_FOLDERS = 200;

/** Watches the loose refs under namespaces such as `refs/tags`, and the reftable. */
export async function watchRefs(
  files: Files,
  { commonDir }: Repository,
  reading: WatchedRead,
  namespaces: string[],
) {
  reading.watchFile(join(commonDir, 'reftable/tables.list'));
  const folders = namespaces.map((name) => join(commonDir, name));
  for (const folder of folders) {
    reading.watchDirectory(folder, NOT_A_LOCK);
    const inner = (await files.list(folder)).filter((entry) => entry.isDirectory());
    folders.push(
      ...inner.slice(0, MOST_FOLDERS - folders.length).map(({ name }) => join(folder, name)),
    );
  }
}
