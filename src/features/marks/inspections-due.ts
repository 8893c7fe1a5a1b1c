import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  pairwise,
  startWith,
  switchMap,
  timer,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { markConfigOf } from '../../../streams/providers/mark/settings';
import type { Catalog } from '../../../streams/runtime/catalog';
import { isResult, type MarkMap } from '../../../streams/runtime/marks';
import type { Clock } from '../../../streams/system/clock';
import type { Connection } from '../../tmux/link/connection';
import { LAG_MS } from './agents/session';
import { DRAWING_MS } from './idle';
import { announcementsFormat } from './readings';
import type { Marks } from './store';

const FOLLOW_UPS_MS = [DRAWING_MS, LAG_MS + 100];

/** Emits when a poll finds a new announcement, and on every poll while a mark could end. */
export function inspectionsDue(
  { server, snapshots }: Connection,
  store: Marks,
  catalog: Catalog,
  isShown$: Observable<boolean>,
): Observable<unknown> {
  const config$ = catalog.follow('mark').pipe(map(markConfigOf));
  const needs$ = combineLatest([isShown$, config$, store.changes$]).pipe(
    map(([isShown, { auto }, marks]) => {
      const open = [...marks.values()].filter(
        (mark) => !isResult(mark) && (mark.isAutomatic ? isShown : (mark.idle ?? mark.agent)),
      );
      return {
        isAuto: isShown && auto === true,
        hasOpen: open.length > 0,
        // The user is probably idle, waiting for just this.
        isUrgent: open.some(({ state }) => state === 'working'),
      };
    }),
    distinctJson(),
  );
  const polls$ = needs$.pipe(
    switchMap(({ isAuto, hasOpen, isUrgent }) => {
      if (!isAuto && !hasOpen) return EMPTY;
      const values$ = snapshots.watch(isAuto ? announcementsFormat(server.version) : '', isUrgent);
      return hasOpen ? values$ : values$.pipe(distinctUntilChanged());
    }),
  );
  const settings$ = combineLatest([isShown$, config$]).pipe(filter(([isShown]) => isShown));
  return merge(polls$, settings$);
}

/**
 * Emits a few times after a question or an agent's event. The title follows the hook a little later,
 * and an answer can only be told from a question that has been seen at rest.
 */
export function followUps(store: Marks, events$: Observable<unknown>, { scheduler }: Clock) {
  const questions$ = store.explicit$.pipe(
    startWith<MarkMap>(new Map()),
    pairwise(),
    filter(([before, after]) =>
      [...after].some(
        ([pane, mark]) => mark.idle && mark.state === 'waiting' && mark !== before.get(pane),
      ),
    ),
  );
  return merge(questions$, events$).pipe(
    switchMap(() => merge(...FOLLOW_UPS_MS.map((ms) => timer(ms, scheduler)))),
  );
}
