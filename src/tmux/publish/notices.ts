import { filter, map, pairwise, type Observable } from 'rxjs';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import type { Values } from '../../../streams/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import type { View } from '../view/view';
import { isShown } from './bindings';

export interface Notice {
  path: string;
  text: string;
}

function describe({ state, failed, total, commit }: Values): string {
  const short = typeof commit === 'string' ? commit.slice(0, 7) : '';
  return state === 'success'
    ? `CI passed on ${short}`
    : `CI failed on ${short} (${Number(failed)} of ${Number(total)} checks)`;
}

/** A notice each time the commit of a shown pane goes from pending to a result. */
export function ciNotices(runtime: Runtime, view$: Observable<View>): Observable<Notice> {
  return view$.pipe(
    map((view) => {
      const shown = view.panes.filter((pane) => pane.path && isShown(pane, view));
      return new Map(shown.map(({ path }) => [path, path]));
    }),
    mergeByKey((path) =>
      runtime.read({ name: 'ci', fields: ['state'], place: path }).pipe(
        map(({ values }) => values),
        pairwise(),
        filter(([before, after]) => before.commit === after.commit && before.state === 'pending'),
        filter(([, { state }]) => state === 'success' || state === 'failure'),
        map(([, after]) => ({ path, text: describe(after) })),
      ),
    ),
  );
}
