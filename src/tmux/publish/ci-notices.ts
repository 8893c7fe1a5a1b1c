import { filter, map, pairwise, type Observable } from 'rxjs';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import type { Values } from '../../../streams/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import { PLAIN_USE } from '../demand/mentions';
import { isShown, type Scene } from '../view/view';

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
export function ciNotices(runtime: Runtime, scene$: Observable<Scene>): Observable<Notice> {
  return scene$.pipe(
    map((scene) => {
      const shown = scene.panes.filter((pane) => pane.path && isShown(pane, scene, PLAIN_USE));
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
