import { concatMap, of, type Observable } from 'rxjs';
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
import { endedBeforeBranch } from './reused-name';
import type { Pull } from '../../forge/pulls';
import { pullResource } from '../../forge/polling/pull-resource';

const SYMBOLS: Record<string, Record<Icons, string>> = {
  approved: { plain: '✓', nerd: '\uf00c' },
  changes_requested: { plain: '✗', nerd: '\uf00d' },
  required: { plain: '○', nerd: '\uf06e' },
};

export function valuesOf(pull: Pull): Values {
  const { number, title, url, state, review, conflicts, threads } = pull;
  const verdict = { mergeable: pull.mergeable ?? null, blocked_by: pull.blockedBy ?? null };
  return { number, title, url, state, review, conflicts, threads, ...verdict };
}

function draw({ values, stale }: Sample, _config: unknown, icons: Icons): Span[] {
  const { state, review, conflicts, threads } = values;
  // A forge may allow the merge although a reviewer has asked for changes.
  const isReady = values.mergeable === true && review !== 'changes_requested';
  const words = [
    `#${Number(values.number)}`,
    typeof state === 'string' && state !== 'open' && state,
    typeof review === 'string' && SYMBOLS[review]?.[icons],
    conflicts === true && 'conflicts',
    values.blocked_by === 'behind' && 'behind',
    isReady && 'ready',
    Number(threads) > 0 && `✎${Number(threads)}`,
  ];
  const text = words.filter(Boolean).join(' ') + (stale ? '?' : '');
  if (conflicts === true || review === 'changes_requested') return [span(text, 'critical')];
  return [span(text, isReady ? 'good' : 'value')];
}

function observe(context: Context<ForgeConfig>, repository: Repository): Observable<Sample> {
  return followRevision(context, repository, (revision) => {
    if (!revision.branch) return of(NO_DATA);
    const resource = pullResource(revision, context.config.ttl);
    return pollAt(context, repository, revision.commit, resource).pipe(
      concatMap(({ result, ...state }) => {
        const { pull, refusal } = result ?? {};
        if (!pull) return of({ ...state, values: {}, error: state.error ?? refusal?.message });
        return endedBeforeBranch(context, repository, revision, pull).then((isOld) => ({
          ...state,
          values: isOld ? {} : valuesOf(pull),
          notes: pull.notes,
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
      },
      observe: inRepository(observe),
    },
  ],
});
