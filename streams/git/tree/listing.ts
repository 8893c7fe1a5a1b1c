import { StringDecoder } from 'node:string_decoder';
import type { System } from '../../system/system';
import type { Repository } from '../repository';
import { gitCommand } from '../run-git';
import { parentOf } from './paths';

export interface Listing {
  /** The root, and the folders with a tracked file in or below them. */
  folders: Set<string>;
  /** The commit that the index has for each submodule, or other nested checkout. */
  links: Map<string, string>;
  /** The topmost folders that are neither tracked nor ignored, including empty ones. */
  untracked: string[];
}

/** V8 keeps the whole string in memory for as long as a slice of it lives. */
const copyOf = (text: string) => Buffer.from(text).toString();

/** Reads the index as git prints it, so that a large one is never in memory. */
export async function listTree(
  system: System,
  repository: Repository,
  withUntracked: boolean,
  signal: AbortSignal,
): Promise<Listing> {
  const listing: Listing = { folders: new Set(['']), links: new Map(), untracked: [] };
  let last = '';
  function take(record: string) {
    if (record.startsWith('?')) {
      if (record.endsWith('/')) listing.untracked.push(copyOf(record.slice(2, -1)));
      return;
    }
    // A tag, then the mode, the hash and the stage.
    const path = record.slice(record.indexOf('\t') + 1);
    if (record.startsWith('160000', 2)) {
      listing.links.set(copyOf(path), copyOf(record.split(' ')[2] ?? ''));
    }
    if (parentOf(path) === last) return;
    last = parentOf(path);
    for (let folder = last; !listing.folders.has(folder); folder = parentOf(folder)) {
      listing.folders.add(copyOf(folder));
    }
  }

  const decoder = new StringDecoder();
  let rest = '';
  const others = withUntracked ? ['--others', '--directory', '--exclude-standard'] : [];
  await system.processes.output({
    ...gitCommand(repository, ['ls-files', '-z', '-t', '--stage', ...others], signal),
    onOutput(chunk) {
      const records = (rest + decoder.write(chunk)).split('\0');
      rest = records.pop() ?? '';
      records.forEach(take);
    },
  });
  return listing;
}
