import { join } from 'node:path';
import { skip, type Observable } from 'rxjs';
import { followFiles, type WatchedRead } from '../operators/follow-files';
import { failure } from '../runtime/poll';
import { throttle } from '../operators/throttle';
import type { Sample, StreamContext, Values } from '../runtime/provider';
import type { System } from '../system/system';
import { followHead, readHead, watchReftable } from './head';
import type { Repository } from './repository';
import { gitCommand } from './run-git';
import { recheckTriggers } from './recheck';

/** A rebase moves HEAD many times a second. */
const REST_MS = 100;
const RECHECK_MS = 10_000;
const FORMAT =
  '%(if)%(HEAD)%(then)HEAD%(else)%(refname)%(end)%00%(upstream)%00%(upstream:short)%00%(upstream:track,nobracket)';

async function readTracking(
  system: System,
  repository: Repository,
  reading: WatchedRead,
  watched: { upstreamRef?: string },
): Promise<Values> {
  const { commonDir } = repository;
  const git = (...args: string[]) =>
    system.processes.output(gitCommand(repository, args, reading.signal));
  for (const file of ['config', 'packed-refs', 'refs/stash', 'logs/refs/stash']) {
    reading.watchFile(join(commonDir, file));
  }
  if (watched.upstreamRef) reading.watchFile(join(commonDir, watched.upstreamRef));
  watchReftable(repository, reading);

  const { branch } = await readHead(system, repository);
  // A name that is not UTF-8 cannot be an argument, so git marks the current one among them all.
  const own = branch ? [branch.includes('\ufffd') ? 'refs/heads' : `refs/heads/${branch}`] : [];
  const listing = await git('for-each-ref', `--format=${FORMAT}`, 'refs/stash', ...own);
  const rows = listing.split('\n').map((row) => row.split('\0'));
  const [, upstreamRef, upstream, track = ''] = rows.find(([ref]) => ref === 'HEAD') ?? [];
  if (upstreamRef && upstreamRef !== watched.upstreamRef) {
    // It was not watched while it was read, so it is read once more.
    watched.upstreamRef = upstreamRef;
    return readTracking(system, repository, reading, watched);
  }
  const stashed = rows.some(([ref]) => ref === 'refs/stash');
  const count = (word: string) =>
    upstream && track !== 'gone'
      ? Number(new RegExp(`${word} (\\d+)`).exec(track)?.[1] ?? 0)
      : null;
  return {
    upstream: upstream || null,
    ahead: count('ahead'),
    behind: count('behind'),
    stash: stashed ? Number(await git('rev-list', '--walk-reflogs', '--count', 'refs/stash')) : 0,
  };
}

export function followTracking(context: StreamContext, repository: Repository): Observable<Sample> {
  return context.share(`tracking ${repository.id}`, (shared) => {
    const watched = {};
    const read = (reading: WatchedRead) =>
      readTracking(shared, repository, reading, watched).then(
        (values) => ({ values, cause: reading.trigger.cause }),
        failure,
      );
    const also$ = followHead(shared, repository).pipe(skip(1));
    const recheck$ = recheckTriggers(shared, repository.root).pipe(
      throttle(RECHECK_MS, shared.clock.scheduler),
    );
    return followFiles(shared, read, { also$, recheck$, rest: () => REST_MS });
  });
}
