import { join } from 'node:path';
import {
  combineLatest,
  filter,
  map,
  of,
  Subject,
  switchMap,
  startWith,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../operators/distinct-json';
import { followFiles } from '../../operators/follow-files';
import type { Context, StreamContext } from '../../runtime/provider';
import { followHead } from '../../git/head';
import type { Repository } from '../../git/repository';
import { resolveBranch } from '../branch';
import type { Revision } from '../forge';
import { loginFiles } from '../hosts';
import { poll } from './poller';
import type { PollUpdate, Resource } from './resource';
import { followPushes } from './pushes';
import { describeUnknownHost, readRemotes } from '../remotes';
import type { ForgeConfig } from '../settings';

function followRemotes(
  context: StreamContext,
  repository: Repository,
  hosts: ForgeConfig['hosts'],
) {
  return context.share(`remotes ${repository.id} ${JSON.stringify(hosts)}`, (shared) =>
    followFiles(shared, async ({ watchFile, signal }) => {
      watchFile(join(repository.commonDir, 'config'));
      const remotes = await readRemotes(shared, repository, hosts, signal);
      // Signing in makes a host known.
      if (remotes.unknownHosts.length > 0) loginFiles(shared).forEach(watchFile);
      return remotes;
    }),
  );
}

const createPushes = () => new Subject<{ key: string; at: number }>();

/** Clones share the poller of a resource, and a push from any of them makes it fetch again. */
function pollAt<T extends object>(
  context: Context<ForgeConfig>,
  repository: Repository,
  commit: string,
  resource: Resource<T>,
): Observable<PollUpdate<T>> {
  const key = `${resource.keys[0]} ${JSON.stringify([resource.hosts, resource.ttl])}`;
  const pushes = context.singleton(createPushes);
  const own$ = context.share(`pushes ${repository.id} ${commit}`, (shared) =>
    followPushes(shared, repository, commit),
  );
  const all$ = pushes.pipe(
    filter((push) => push.key === key),
    map(({ at }) => at),
  );
  return own$.pipe(
    switchMap((at) => {
      pushes.next({ key, at });
      return context.share(key, (shared) => poll(shared, resource, all$.pipe(startWith(at))));
    }),
    // Finding the last push takes a moment, and the previous commit's result must not stay.
    startWith({ loading: true }),
  );
}

/**
 * Polls the resource for the repository's HEAD, and follows HEAD as it moves. Emits undefined
 * if there is no commit, no remote or no resource.
 */
export function followResource<T extends object>(
  context: Context<ForgeConfig>,
  repository: Repository,
  resourceAt: (revision: Revision) => Resource<T> | undefined,
): Observable<(PollUpdate<T> & { revision: Revision }) | undefined> {
  const remotes$ = followRemotes(context, repository, context.config.hosts);
  return combineLatest([followHead(context, repository), remotes$]).pipe(
    map(([{ branch, commit, cause }, remotes]) => ({
      revision: commit ? { ...resolveBranch(remotes, branch), branch, commit } : undefined,
      unknownHost: remotes.unknownHosts[0],
      cause,
    })),
    distinctJson(({ revision, unknownHost }) => [revision, unknownHost]),
    switchMap(({ revision, unknownHost, cause }) => {
      if (revision?.projects.length === 0) {
        return of(unknownHost ? { error: describeUnknownHost(unknownHost), revision } : undefined);
      }
      const resource = revision && resourceAt(revision);
      if (!resource) return of(undefined);
      return pollAt(context, repository, revision.commit, resource).pipe(
        map((update, i) => ({ ...update, revision, cause: i ? update.cause : cause })),
      );
    }),
  );
}
