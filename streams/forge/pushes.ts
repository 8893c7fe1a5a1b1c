import { join } from 'node:path';
import { skip, type Observable } from 'rxjs';
import { followFiles } from '../operators/follow-files';
import type { System } from '../system/system';
import type { Repository } from '../providers/git/repository';

const NOT_A_LOCK = /(?<!\.lock)$/;

/** Emits when a remote-tracking ref beside the branch's moves, as it does on a push. */
export function followPushes(
  system: System,
  { commonDir }: Repository,
  branch: string | null,
): Observable<unknown> {
  const remotes = join(commonDir, 'refs/remotes');
  return followFiles(system, async ({ watchDirectory, watchFile }) => {
    watchDirectory(remotes);
    watchFile(join(commonDir, 'reftable/tables.list'));
    for (const { name: remote } of await system.files.list(remotes)) {
      watchDirectory(join(remotes, remote, branch ?? 'HEAD', '..'), NOT_A_LOCK);
    }
  }).pipe(skip(1));
}
