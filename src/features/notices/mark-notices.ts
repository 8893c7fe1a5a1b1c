import { defer, mergeMap, type Observable } from 'rxjs';
import { describeMark, sinceOf, type Mark, type MarkMap } from '../../../streams/runtime/marks';
import type { Notice } from './notice';

const isSame = (a: Mark, b: Mark | undefined) => a.state === b?.state && sinceOf(a) === sinceOf(b);

/** A notice when a pane starts to wait or has a result. Marks from before `start` are no news. */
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
            describe(pane) {
              // An agent's question may have come after its title.
              const now = latest.get(id);
              if (!now || !isSame(mark, now)) return undefined;
              const { name, reason } = describeMark(now, pane);
              return `${pane.target} (${name}) ${now.state}${reason && `: ${reason}`}`;
            },
            messageFor: isMessage ? 'elsewhere' : undefined,
          }));
      }),
    );
  });
}
