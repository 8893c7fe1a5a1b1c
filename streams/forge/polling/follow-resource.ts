import { join } from 'node:path';
import {
  combineLatest,
  defer,
  filter,
  map,
  merge,
  of,
  Subject,
  switchMap,
  startWith,
  tap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../operators/distinct-json';
import { followFiles } from '../../operators/follow-files';
import { NO_DATA } from '../../runtime/poll';
import type { Context, Sample, StreamContext, Values } from '../../runtime/provider';
import { followHead } from '../../git/head';
import type { Repository } from '../../git/repository';
import { resolveBranch } from '../branch';
import type { Revision } from '../forge';
import { loginFiles } from '../hosts';
import { cacheOf, poll } from './poller';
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

const createOutdated = () => new Subject<string>();

/** Makes the pollers of the resource with this cache key fetch it now. */
export function outdate(context: StreamContext, cacheKey: string): void {
  context.singleton(createOutdated).next(cacheKey);
}

/** Clones share the poller of a resource, and a push from any of them makes it fetch again. */
export function pollAt<T extends object>(
  context: Context<ForgeConfig>,
  repository: Repository,
  commit: string,
  resource: Resource<T>,
): Observable<PollUpdate<T>> {
  const key = `${resource.keys[0]} ${JSON.stringify([resource.hosts, resource.ttl, resource.variant, resource.outdatedBefore])}`;
  const pushes = context.singleton(createPushes);
  const own$ = context.share(`pushes ${repository.id} ${commit}`, (shared) =>
    followPushes(shared, repository, commit),
  );
  const all$ = pushes.pipe(
    filter((push) => push.key === key),
    map(({ at }) => at),
  );
  const outdated$ = context
    .singleton(createOutdated)
    .pipe(filter((one) => one === resource.keys[0]));
  const updates$ = own$.pipe(
    switchMap((at) => {
      pushes.next({ key, at });
      return context.share(key, (shared) =>
        poll(shared, resource, all$.pipe(startWith(at)), outdated$),
      );
    }),
  );
  // Finding the last push may take a moment. Meanwhile the previous commit's result must not stay,
  // and a refresh must not blank this commit's.
  return defer(() => {
    let hasEmitted = false;
    const result = context.refreshing() ? cacheOf(context, resource).cached()?.value : undefined;
    const meanwhile$ = of({ loading: true, result }).pipe(filter(() => !hasEmitted));
    return merge(updates$.pipe(tap(() => (hasEmitted = true))), meanwhile$);
  });
}

/** Follows the repository's HEAD as it moves. There is no data without a commit and a remote. */
export function followRevision(
  context: Context<ForgeConfig>,
  repository: Repository,
  observe: (revision: Revision) => Observable<Sample>,
  withoutForge: (commit: string) => Values = () => ({}),
): Observable<Sample> {
  const remotes$ = followRemotes(context, repository, context.config.hosts);
  return combineLatest([followHead(context, repository), remotes$]).pipe(
    map(([{ branch, commit, cause }, remotes]) => ({
      revision: commit ? { ...resolveBranch(remotes, branch), branch, commit } : undefined,
      unknownHost: remotes.unknownHosts[0],
      cause,
    })),
    distinctJson(({ revision, unknownHost }) => [revision, unknownHost]),
    switchMap(({ revision, unknownHost, cause }) => {
      if (revision?.projects.length) {
        return observe(revision).pipe(
          map((sample, index) => (index ? sample : { ...sample, cause })),
        );
      }
      if (!revision || !unknownHost) return of(NO_DATA);
      return of({ values: withoutForge(revision.commit), error: describeUnknownHost(unknownHost) });
    }),
  );
}
