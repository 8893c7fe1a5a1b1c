import { map, merge, mergeMap, pairwise, type Observable } from 'rxjs';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import type { Values } from '../../../streams/runtime/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import type { View } from '../../tmux/view/view';
import { isShown } from '../../tmux/publish/bindings';
import type { Notice } from './notice';

function describeChecks(before: Values, { state, failed, total, commit }: Values) {
  if (before.commit !== commit || before.state !== 'pending') return undefined;
  const short = typeof commit === 'string' ? commit.slice(0, 7) : '';
  if (state === 'success') return `CI passed on ${short}`;
  if (state !== 'failure') return undefined;
  return `CI failed on ${short} (${Number(failed)} of ${Number(total)} checks)`;
}

function describePull(before: Values, { url, number, title, state, review }: Values) {
  if (before.url !== url || typeof title !== 'string') return undefined;
  const news =
    (state === 'merged' && before.state !== state && 'was merged') ||
    (review === 'approved' && before.review !== review && 'was approved') ||
    (review === 'changes_requested' && before.review !== review && 'needs changes');
  return news ? `#${Number(number)} ${news}: ${title}` : undefined;
}

const NEWS = { ci: describeChecks, pr: describePull };

function noticesIn(runtime: Runtime, path: string): Observable<Notice> {
  const each = Object.entries(NEWS).map(([name, describe]) =>
    runtime.readBuiltIn({ name, fields: ['state'], place: { scope: 'path', path } }).pipe(
      pairwise(),
      mergeMap(([before, after]): Notice[] => {
        const text = describe(before.values, after.values);
        return text
          ? [{ isAbout: (pane) => pane.path === path, describe: () => text, messageFor: 'there' }]
          : [];
      }),
    ),
  );
  return merge(...each);
}

/** A notice when the commit of a shown pane gets its result, or there is news of its pull request. */
export function forgeNotices(runtime: Runtime, view$: Observable<View>): Observable<Notice> {
  return view$.pipe(
    map((view) => {
      const shown = view.panes.filter((pane) => pane.path && isShown(pane, view));
      return new Map(shown.map(({ path }) => [path, path]));
    }),
    mergeByKey((path) => noticesIn(runtime, path)),
  );
}
