import { join } from 'node:path';
import { distinctUntilChanged } from 'rxjs';
import { followFiles, type WatchedRead } from '../../operators/follow-files';
import { watchRefs } from '../../git/refs';
import type { Repository } from '../../git/repository';
import { gitCommand } from '../../git/run-git';
import type { System } from '../../system/system';

/** A fetch writes many refs, one after another. */
const REST_MS = 200;
/** Pushing a tag changes nothing locally, so creating one counts as a push. */
const NAMESPACES = ['refs/remotes', 'refs/tags'];

/** When each remote ref or tag was moved to the commit; 0 for a packed ref. */
async function readStamps(
  system: System,
  repository: Repository,
  commit: string,
  signal?: AbortSignal,
) {
  const args = ['for-each-ref', `--points-at=${commit}`, '--format=%(refname)', ...NAMESPACES];
  const listing = await system.processes.optionalOutput(gitCommand(repository, args, signal));
  const stamps = new Map<string, number>();
  for (const ref of listing?.split('\n').filter(Boolean) ?? []) {
    const written = (await system.files.stat(join(repository.commonDir, ref)))?.mtimeMs ?? 0;
    stamps.set(ref, Math.min(written, system.clock.now()));
  }
  return stamps;
}

export async function lastPush(system: System, repository: Repository, commit: string) {
  return Math.max(0, ...(await readStamps(system, repository, commit)).values());
}

/** The time of the commit's last push, to any branch: now, and after each further one. */
export function followPushes(system: System, repository: Repository, commit: string) {
  let last: { stamps: Map<string, number>; at: number } | undefined;
  const read = async (reading: WatchedRead) => {
    await watchRefs(system.files, repository, reading, NAMESPACES);
    const stamps = await readStamps(system, repository, commit, reading.signal);
    const moved = [...stamps].some(([ref, at]) => at > (last?.stamps.get(ref) ?? -1));
    const at = last ? (moved ? system.clock.now() : last.at) : Math.max(0, ...stamps.values());
    last = { stamps, at };
    return at;
  };
  return followFiles(system, read, { rest: () => REST_MS }).pipe(distinctUntilChanged());
}
