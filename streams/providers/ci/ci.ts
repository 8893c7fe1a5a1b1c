import { join } from 'node:path';
import {
  combineLatest,
  defer,
  distinctUntilKeyChanged,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  Subject,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { followFiles } from '../../operators/follow-files';
import { distinctJson } from '../../operators/distinct-json';
import { NO_DATA } from '../../operators/poll';
import { defineProvider, type Context, type Sample, type Values } from '../../provider';
import { followHead } from '../git/head';
import { inRepository, type Repository } from '../git/repository';
import { countOutcomes, stateOf, urlOf } from './checks';
import { drawChecks, drawCompact } from './draw';
import { describeUntrusted, followIndicator, runIndicator } from './indicator';
import { pollCommit, targetKey, type Progress } from '../../forge/poller';
import { followPushes } from '../../forge/pushes';
import { describeUnknownHost, projectsFor, readRemotes } from '../../forge/remotes';
import { ciSettings, type CiConfig } from './settings';

type CiContext = Context<CiConfig>;

const createPushes = () => new Subject<string>();

/** Undefined where CI does not apply: no commit, or no remote on any host. */
function followProgress(
  context: CiContext,
  repository: Repository,
): Observable<(Progress & { commit: string }) | undefined> {
  const { hosts, ttl } = context.config;
  const settings = JSON.stringify([hosts, ttl]);
  const remotes$ = context.share(`remotes ${repository.gitDir} ${settings}`, (shared) =>
    followFiles(shared, ({ watchFile, signal }) => {
      watchFile(join(repository.commonDir, 'config'));
      return readRemotes(shared, repository, hosts, signal);
    }),
  );
  return combineLatest([followHead(context, repository), remotes$]).pipe(
    map(([{ branch, commit, cause }, remotes]) => ({
      projects: projectsFor(remotes, branch),
      unknownHost: remotes.unknownHosts[0],
      branch,
      commit,
      cause,
    })),
    distinctJson((position) => ({ ...position, cause: '' })),
    switchMap(({ projects, unknownHost, branch, commit, cause }) => {
      if (!commit) return of(undefined);
      if (projects.length === 0) {
        return of(unknownHost ? { error: describeUnknownHost(unknownHost), commit } : undefined);
      }
      const target = { projects, commit, ttl };
      const key = targetKey(target);
      // Clones on one commit share its poller, and a push from any of them hurries it.
      const pushes = context.keep(createPushes);
      const ownPushes$ = followPushes(context, repository, branch).pipe(
        tap(() => pushes.next(key)),
        ignoreElements(),
      );
      const progress$ = context.share(`${key} ${settings}`, (shared) =>
        pollCommit(shared, target, pushes.pipe(filter((pushed) => pushed === key))),
      );
      return merge(ownPushes$, progress$).pipe(
        map((progress, index) => ({ ...progress, commit, cause: index ? progress.cause : cause })),
      );
    }),
  );
}

function observeBuiltIn(
  context: CiContext,
  repository: Repository,
  valuesOf: (progress: Progress & { commit: string }) => Values,
): Observable<Sample> {
  return followProgress(context, repository).pipe(
    map((progress) => {
      if (!progress) return NO_DATA;
      const { at, cause, error, loading, stale } = progress;
      return { values: valuesOf(progress), at, cause, error, loading, stale };
    }),
  );
}

function observeSummary(context: CiContext, repository: Repository): Observable<Sample> {
  return observeBuiltIn(context, repository, ({ report, loading, commit }) => {
    if (!report) return { commit, state: loading ? null : 'unknown' };
    const { checks } = report;
    return {
      commit,
      state: stateOf(report),
      ...countOutcomes(checks),
      total: checks.length,
      url: urlOf(report),
    };
  });
}

function observeStatus(context: CiContext, repository: Repository): Observable<Sample> {
  const { config } = context;
  const builtIn$ = defer(() =>
    observeBuiltIn(context, repository, ({ report, stale }) => {
      const drawn = report?.checks.length ? drawChecks(report.checks, config) : null;
      return { status: drawn && stale ? drawn.dimmed() : drawn };
    }),
  );
  return followIndicator(context, repository.root).pipe(
    switchMap((indicator) => {
      if (!indicator) return builtIn$;
      if (!indicator.trusted) {
        return builtIn$.pipe(map((sample) => ({ ...sample, error: describeUntrusted(indicator) })));
      }
      return followHead(context, repository).pipe(
        distinctUntilKeyChanged('commit'),
        switchMap(({ commit }) => runIndicator(context, indicator, commit ?? '', config.ttl)),
      );
    }),
  );
}

export const ci = defineProvider({
  name: 'ci',
  description: "The checks of the pane's commit, on GitHub, GitLab, Gitea or Forgejo.",
  scope: 'path',
  settings: ciSettings,
  segment: { format: '{state}', draw: (sample, _config, icons) => drawCompact(sample, icons) },
  parts: [
    {
      fields: {
        state: '`success`, `failure`, `pending`, `none`, `unpushed` or `unknown`.',
        passed: 'Checks that passed, or were neutral or skipped.',
        failed: 'Checks that failed, timed out, were cancelled or need action.',
        pending: 'Checks that are queued or running.',
        total: 'All checks.',
        url: 'The page of the first failing check, else of a pending one, else of the commit.',
        commit: 'The commit that these checks belong to.',
      },
      observe: (context) =>
        inRepository(context, context.place, NO_DATA, (found) => observeSummary(context, found)),
    },
    {
      fields: {
        status: 'The checks by name: failing in red, pending in yellow, passing in green.',
      },
      observe: (context) =>
        inRepository(context, context.place, NO_DATA, (found) => observeStatus(context, found)),
    },
  ],
});
