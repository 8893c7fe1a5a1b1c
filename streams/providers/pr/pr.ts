import {
  combineLatest,
  concatMap,
  distinctUntilChanged,
  map,
  of,
  switchMap,
  type Observable,
} from 'rxjs';
import { followRevision, pollAt } from '../../forge/polling/follow-resource';
import { FROM_CI, type ForgeConfig } from '../../forge/settings';
import { NO_DATA } from '../../runtime/poll';
import {
  defineProvider,
  type Context,
  type Icons,
  type Sample,
  type Values,
} from '../../runtime/provider';
import { segmentSettings, table, type SegmentConfig } from '../../runtime/settings';
import { span, type Span } from '../../text/spans';
import { inRepository, type Repository } from '../../git/repository';
import { shared } from '../../operators/shared';
import { followReport } from '../ci/follow-report';
import { isReady, mayBeReady, unreadChecks } from './ready';
import { endedBeforeBranch } from './reused-name';
import type { Report } from '../../forge/checks';
import type { PollUpdate } from '../../forge/polling/resource';
import type { Pull } from '../../forge/pulls';
import { pullResource } from '../../forge/polling/pull-resource';

const SYMBOLS: Record<string, Record<Icons, string>> = {
  approved: { plain: '✓', nerd: '\uf00c' },
  changes_requested: { plain: '✗', nerd: '\uf00d' },
  required: { plain: '○', nerd: '\uf06e' },
};

export function valuesOf(pull: Pull, ready: boolean): Values {
  const { number, title, url, state, review, conflicts, threads } = pull;
  const verdict = { mergeable: pull.mergeable ?? null, blocked_by: pull.blockedBy ?? null };
  return { number, title, url, state, review, conflicts, threads, ...verdict, ready };
}

function draw({ values, stale }: Sample, _config: unknown, icons: Icons): Span[] {
  const { state, review, conflicts, threads, ready } = values;
  const words = [
    `#${Number(values.number)}`,
    typeof state === 'string' && state !== 'open' && state,
    typeof review === 'string' && SYMBOLS[review]?.[icons],
    conflicts === true && 'conflicts',
    values.blocked_by === 'behind' && 'behind',
    ready === true && 'ready',
    Number(threads) > 0 && `✎${Number(threads)}`,
  ];
  const text = words.filter(Boolean).join(' ') + (stale ? '?' : '');
  if (conflicts === true || review === 'changes_requested') return [span(text, 'critical')];
  return [span(text, ready === true ? 'good' : 'value')];
}

function observe(context: Context<ForgeConfig>, repository: Repository): Observable<Sample> {
  return followRevision(context, repository, (revision) => {
    if (!revision.branch) return of(NO_DATA);
    const { commit } = revision;
    const resource = pullResource(revision, context.config.ttl);
    const pull$ = pollAt(context, repository, commit, resource).pipe(shared());
    // The checks are polled only while they decide whether it is ready.
    const checks$ = pull$.pipe(
      map(({ result }) => mayBeReady(result?.pull, commit)),
      distinctUntilChanged(),
      switchMap((matter): Observable<PollUpdate<Report>> =>
        matter ? followReport(context, repository, revision) : of({}),
      ),
    );
    return combineLatest([pull$, checks$]).pipe(
      concatMap(([{ result, ...state }, checks]) => {
        const { pull, refusal } = result ?? {};
        if (!pull) return of({ ...state, values: {}, error: state.error ?? refusal?.message });
        const unread = checks.error && !checks.result ? [unreadChecks(checks.error)] : [];
        return endedBeforeBranch(context, repository, revision, pull).then((isOld) => ({
          ...state,
          loading: state.loading || checks.loading,
          values: isOld ? {} : valuesOf(pull, isReady(pull, commit, checks.result)),
          notes: [...(pull.notes ?? []), ...unread],
        }));
      }),
    );
  });
}

export const pr = defineProvider<ForgeConfig & SegmentConfig, 'path'>({
  name: 'pr',
  description:
    "The pull request for the pane's branch. It uses the `ttl` and `hosts` settings of `[ci]`.",
  scope: 'path',
  settings: table(segmentSettings),
  borrows: FROM_CI,
  segment: { format: '{number}', partLabel: { plain: 'PR', nerd: '\uf407' }, draw },
  parts: [
    {
      fields: {
        number: "The pull request's number.",
        title: "The pull request's title.",
        url: "The pull request's URL.",
        state: '`open`, `draft`, `queued`, `merged` or `closed`.',
        review: '`approved`, `changes_requested`, `required`, or empty.',
        conflicts: 'Whether it has merge conflicts; empty while the forge is still checking.',
        threads: 'Number of unresolved review threads, if the forge reports it.',
        mergeable: "Whether the forge's rules allow a merge now; empty if unknown.",
        blocked_by:
          'What prevents a merge: the first of `draft`, `conflicts`, `checks`, `review`, `threads` and `behind` that applies, or empty.',
        ready:
          'Whether the forge would merge the commit at HEAD now, with no failed check and no request for changes.',
      },
      observe: inRepository(observe),
    },
  ],
});
