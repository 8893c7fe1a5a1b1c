import { defer, distinctUntilKeyChanged, map, switchMap, type Observable } from 'rxjs';
import type { Revision } from '../../forge/forge';
import { followRevision } from '../../forge/polling/follow-resource';
import { defineProvider, type Context, type Sample } from '../../runtime/provider';
import { LEVELS } from '../../text/spans';
import { followHead } from '../../git/head';
import { inRepository, type Repository } from '../../git/repository';
import { countOutcomes, stateOf, urlOf, type Report } from '../../forge/checks';
import { drawChecks, drawCompact, levelOfCheck } from './draw';
import { describeUntrusted, followIndicator, runIndicator } from './indicator';
import { followReport } from './follow-report';
import { rename } from '../../text/rename';
import { ciSettings, type CiConfig } from './settings';

type CiContext = Context<CiConfig>;

function observeBuiltIn(
  context: CiContext,
  repository: Repository,
  sampleOf: (known: Omit<Sample, 'values'> & { report?: Report; commit: string }) => Sample,
): Observable<Sample> {
  const observe = (revision: Revision) =>
    followReport(context, repository, revision).pipe(
      map(({ result: report, ...state }) => {
        const { values, levels, error } = sampleOf({ ...state, report, commit: revision.commit });
        return { ...state, values, levels, error: state.error ?? error, notes: report?.notes };
      }),
    );
  return followRevision(context, repository, observe, (commit) => sampleOf({ commit }).values);
}

function observeSummary(context: CiContext, repository: Repository): Observable<Sample> {
  return observeBuiltIn(context, repository, ({ report, loading, commit }) => {
    if (!report) return { values: { commit, state: loading ? null : 'unknown' } };
    const { checks } = report;
    const counts = { ...countOutcomes(checks), total: checks.length };
    return { values: { commit, state: stateOf(report), ...counts, url: urlOf(report) } };
  });
}

function observeStatus(context: CiContext, repository: Repository): Observable<Sample> {
  const { config } = context;
  const builtIn$ = defer(() =>
    observeBuiltIn(context, repository, ({ report, stale }) => {
      if (!report?.checks.length) return { values: { status: null } };
      const { names, error } = rename(
        report.checks.map(({ name }) => name),
        config.rename,
      );
      const checks = report.checks.map((check, index) => ({ ...check, name: names[index] ?? '' }));
      const drawn = drawChecks(checks, config.max_checks);
      const levels = { status: LEVELS.find((level) => checks.map(levelOfCheck).includes(level)) };
      return { values: { status: stale ? drawn.dimmed() : drawn }, levels, error };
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
  description: "CI status of the pane's commit. Supports GitHub, GitLab, Gitea and Forgejo.",
  scope: 'path',
  settings: ciSettings,
  segment: {
    format: '{state}',
    partLabel: { plain: 'CI', nerd: '\uf0c3' },
    draw: drawCompact,
    ownKey: 'rename',
  },
  parts: [
    {
      fields: {
        state: '`success`, `failure`, `pending`, `none`, `unpushed` or `unknown`.',
        passed: 'Number of checks that passed, or were neutral or skipped.',
        failed: 'Number of checks that failed, timed out, were cancelled or need action.',
        pending:
          'Number of checks that are queued or running, or are required and have not reported.',
        total: 'Total number of checks.',
        url: 'URL of the first failed check. If none failed, the URL of a pending check or of the commit.',
        commit: 'The commit that these checks belong to.',
      },
      observe: inRepository(observeSummary),
    },
    {
      fields: {
        status: 'The names of the checks: failed in red, pending in yellow, passed in green.',
      },
      observe: inRepository(observeStatus),
    },
  ],
});
