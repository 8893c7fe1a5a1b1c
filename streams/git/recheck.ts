import { defer, filter, merge, skip, startWith, switchMap, type Observable } from 'rxjs';
import { throttle } from '../operators/throttle';
import type { Activity } from '../runtime/inputs';
import type { StreamContext } from '../runtime/provider';
import { isWithin } from '../system/directories';
import { hasProc, type System } from '../system/system';

/** NFS, FUSE, 9p and SMB send no event for a change made by another machine. */
const REMOTE_KINDS = new Set([
  0x6969, 0x65735546, 0x01021997, 0x517b, 0xfe534d42, 0xff534d42, 0x786f4256, 0x53464846,
]);
/** Even on a local disk there is no event when a parent folder is renamed. */
const LOCAL_RECHECK_MS = 30_000;

export async function isOnRemoteDisk(
  { files, platform }: Pick<System, 'files' | 'platform'>,
  path: string,
): Promise<boolean> {
  const kindOf = async (one: string) => (await files.statfs(one))?.type ?? 0;
  if (hasProc(platform)) return REMOTE_KINDS.has(await kindOf(path));
  // Elsewhere the numbers are not fixed, so only the system disk's kind is known to be local.
  return (await kindOf(path)) !== (await kindOf('/'));
}

/**
 * When to check for a change that sent no file event: someone switched to a pane in this folder, ran
 * a command there or asked about it. A pane's output counts too, but seldom where events are reliable.
 */
export function recheckTriggers(context: StreamContext, folder: string): Observable<unknown> {
  const { activity$, visible$, clock, platform } = context;
  const here = (isWanted: (kind: Activity['kind']) => boolean) =>
    activity$.pipe(filter(({ kind, directory }) => isWanted(kind) && isWithin(directory, folder)));
  const output$ = here((kind) => kind === 'output');
  const hasReliableEvents = async () =>
    hasProc(platform) && !(await isOnRemoteDisk(context, folder).catch(() => true));
  return merge(
    visible$.pipe(skip(1), filter(Boolean)),
    here((kind) => kind !== 'output'),
    defer(hasReliableEvents).pipe(
      startWith(false),
      switchMap((isReliable) =>
        isReliable ? output$.pipe(throttle(LOCAL_RECHECK_MS, clock.scheduler)) : output$,
      ),
    ),
  );
}
