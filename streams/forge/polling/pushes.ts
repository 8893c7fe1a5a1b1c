import { join } from 'node:path';
import { distinctUntilChanged, map, scan, type Observable } from 'rxjs';
import { followFiles, type Reading } from '../../operators/follow-files';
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
export function followPushes(
  system: System,
  repository: Repository,
  commit: string,
): Observable<number> {
  const read = async (reading: Reading) => {
    await watchRefs(system.files, repository, reading, NAMESPACES);
    return readStamps(system, repository, commit, reading.signal);
  };
  return followFiles(system, read, { rest: () => REST_MS }).pipe(
    scan<Map<string, number>, { stamps: Map<string, number>; at: number } | undefined>(
      (last, stamps) => {
        if (!last) return { stamps, at: Math.max(0, ...stamps.values()) };
        const moved = [...stamps].some(([ref, at]) => at > (last.stamps.get(ref) ?? -1));
        return { stamps, at: moved ? system.clock.now() : last.at };
      },
      undefined,
    ),
    map((last) => last?.at ?? 0),
    distinctUntilChanged(),
  );
}
