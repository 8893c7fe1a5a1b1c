import { distinctUntilChanged, EMPTY, map, switchMap, tap, withLatestFrom } from 'rxjs';
import { dig } from '../../../streams/text/json';
import { showMessage } from '../../tmux/publish/messages';
import type { Feature } from '../feature';
import { forgeNotices } from './forge-notices';

/** With `[ci] notify`, shows a repository's CI results and reviews to the clients that are in it. */
export const notices = {
  name: 'notices',
  start({ catalog }) {
    const isOn$ = catalog.follow('ci').pipe(
      map((ci) => dig(ci?.config, 'notify') === true),
      distinctUntilChanged(),
    );
    return {
      needsPanes$: isOn$,
      onScreen: ({ connection, clients$, view$ }, runtime) =>
        isOn$.pipe(
          switchMap((isOn) => (isOn ? forgeNotices(runtime, view$) : EMPTY)),
          withLatestFrom(clients$, view$),
          tap(([{ path, text }, clients, { byId }]) => {
            const there = clients.filter(({ pane }) => byId?.get(pane)?.path === path);
            showMessage(connection, there, text);
          }),
        ),
    };
  },
} satisfies Feature;
