import { join } from 'node:path';
import { distinctUntilKeyChanged, skip, type Observable } from 'rxjs';
import { followFiles, type Reading } from '../operators/follow-files';
import { failure } from '../runtime/poll';
import type { Sample, StreamContext } from '../runtime/provider';
import { followHead, watchReftable } from './head';
import type { Repository } from './repository';
import { gitCommand } from './run-git';

const REST_MS = 100;
const MOST_FOLDERS = 50;
const NOT_A_LOCK = /(?<!\.lock)$/;

/** The tag at HEAD, as git's prompt finds it. */
export function followTag(context: StreamContext, repository: Repository): Observable<Sample> {
  return context.share(`tag ${repository.id}`, (shared) => {
    async function read(reading: Reading): Promise<Sample> {
      reading.watchFile(join(repository.commonDir, 'packed-refs'));
      watchReftable(repository, reading);
      const folders = [join(repository.commonDir, 'refs/tags')];
      for (const folder of folders) {
        reading.watchDirectory(folder, NOT_A_LOCK);
        const inner = (await shared.files.list(folder)).filter((entry) => entry.isDirectory());
        folders.push(
          ...inner.slice(0, MOST_FOLDERS - folders.length).map(({ name }) => join(folder, name)),
        );
      }
      const command = gitCommand(
        repository,
        ['describe', '--tags', '--exact-match', 'HEAD'],
        reading.signal,
      );
      const tag = (await shared.processes.optionalOutput(command))?.trim() ?? null;
      return { values: { tag }, cause: reading.trigger.cause };
    }
    const also$ = followHead(shared, repository).pipe(distinctUntilKeyChanged('commit'), skip(1));
    return followFiles(shared, (reading) => read(reading).catch(failure), {
      also$,
      rest: () => REST_MS,
    });
  });
}
