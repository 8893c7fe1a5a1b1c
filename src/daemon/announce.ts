import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  map,
  merge,
  switchMap,
  tap,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { dig } from '../../streams/text/json';
import { ciNotices } from '../tmux/publish/ci-notices';
import type { Connection } from '../tmux/link/seated/control-client';
import type { Sitting } from '../tmux/link/seated/keep-seat';
import { showMessage } from '../tmux/publish/messages';
import type { Scene } from '../tmux/view/view';
import type { Daemon } from './daemon';

/** Shows CI notices, and each config problem once, as soon as there is someone to see it. */
export function announce(
  { unshown$, runtime, config$ }: Daemon,
  connection: Connection,
  sitting$: Observable<Sitting>,
  scene$: Observable<Scene>,
) {
  const problems$ = combineLatest([unshown$, sitting$]).pipe(
    tap(([text, { people }]) => {
      if (!text || people.length === 0) return;
      unshown$.next(undefined);
      showMessage(connection, people, text);
    }),
  );
  const notices$ = config$.pipe(
    map(() => wantsNotices(runtime)),
    distinctUntilChanged(),
    switchMap((notify) => (notify ? ciNotices(runtime, scene$) : EMPTY)),
    withLatestFrom(sitting$, scene$),
    tap(([{ path, text }, { people }, { panes }]) => {
      const there = people.filter(({ pane }) =>
        panes.some((one) => one.id === pane && one.path === path),
      );
      showMessage(connection, there, text);
    }),
  );
  return merge(problems$, notices$);
}

export const wantsNotices = ({ catalog }: Daemon['runtime']) =>
  dig(catalog.get('ci')?.config, 'notify') === true;
