import { defer, mergeMap, type Observable } from 'rxjs';
import { sinceOf, type Mark, type MarkMap } from '../../../streams/runtime/marks';
import type { Notice } from './notice';

const isSame = (a: Mark, b: Mark | undefined) => a.state === b?.state && sinceOf(a) === sinceOf(b);

/** A notice when a pane starts to wait, fails or is done. Marks from before `start` are no news. */
export function markNotices(
  marks$: Observable<MarkMap>,
  start: number,
  isMessage: boolean,
): Observable<Notice> {
  return defer(() => {
    let latest: MarkMap = new Map();
    return marks$.pipe(
      mergeMap((marks) => {
        const before = latest;
        latest = marks;
        return [...marks]
          .filter(
            ([id, mark]) =>
              mark.state !== 'working' && sinceOf(mark) >= start && !isSame(mark, before.get(id)),
          )
          .map(([id, mark]): Notice => ({
            isAbout: (pane) => pane.id === id,
            describe: ({ target, name }) =>
              isSame(mark, latest.get(id))
                ? `${target} (${name}) ${mark.state}${mark.text && `: ${mark.text}`}`
                : undefined,
            messageFor: isMessage ? 'elsewhere' : undefined,
          }));
      }),
    );
  });
}
