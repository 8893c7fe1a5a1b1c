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

/** Clones that ask the same resource share its poller, and a push from any of them hurries it. */
function pollAt<T extends object>(
  context: Context<ForgeConfig>,
  repository: Repository,
  commit: string,
  resource: Resource<T>,
): Observable<PollUpdate<T>> {
  const key = `${resource.keys[0]} ${JSON.stringify([resource.hosts, resource.ttl])}`;
  const pushes = context.keep(createPushes);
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
    // Finding the last push takes a moment, in which the commit before must not be on show.
    startWith({ loading: true }),
  );
}

/**
 * Keeps asking the forges about wherever the repository's HEAD is. Undefined where they do not
 * apply: no commit, no remote on any host, or no resource.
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
        map((update, index) => ({
          ...update,
          revision,
          cause: index ? update.cause : cause,
        })),
      );
    }),
  );
}
