import { join } from 'node:path';
import { distinctUntilKeyChanged, skip, type Observable } from 'rxjs';
import { followFiles, type WatchedRead } from '../operators/follow-files';
import { failure } from '../runtime/poll';
import type { Sample, StreamContext } from '../runtime/provider';
import { followHead } from './head';
import { watchRefs } from './refs';
import type { Repository } from './repository';
import { gitCommand } from './run-git';

const REST_MS = 100;

/** The tag at HEAD, as git's prompt finds it. */
export function followTag(context: StreamContext, repository: Repository): Observable<Sample> {
  return context.share(`tag ${repository.id}`, (shared) => {
    async function read(reading: WatchedRead): Promise<Sample> {
      reading.watchFile(join(repository.commonDir, 'packed-refs'));
      await watchRefs(shared.files, repository, reading, ['refs/tags']);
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
