import { map, merge, mergeMap, switchMap, takeUntil, tap } from 'rxjs';
import { whileTrue } from '../../../streams/operators/while-true';
import { hasClosed } from '../../tmux/view/view';
import type { Feature } from '../feature';
import { finishedCommands } from '../../protocol/shell-reports';
import { persistMarks, removeMarks } from './file';
import { Inspector } from './inspector';
import { Marking } from './marking';
import { markRequests } from './requests';
import { clearSeenMarks } from './seen';
import { Marks } from './store';

/** Lets a pane be marked as working, done, ended, failed or waiting. */
export const marks = {
  name: 'marks',
  start(context) {
    const { system, catalog, server$, leftSocket$, tmux } = context;
    const store = new Marks(system);
    const marking = new Marking(store, catalog, system.clock);
    const inspector = new Inspector(store, context);
    context.provideMarks(inspector);
    const saving$ = server$.pipe(
      switchMap((server) => persistMarks(system.env, server, store, inspector.agents.sessions)),
      takeUntil(leftSocket$),
    );
    const commands$ = server$.pipe(
      switchMap((server) => finishedCommands(system, server.pid)),
      // The command's pane may have closed.
      mergeMap(async (command) =>
        marking.afterCommand(await tmux(), command).catch(() => undefined),
      ),
    );
    return {
      effects$: merge(saving$, commands$, inspector.background()),
      onScreen: (screen) =>
        merge(
          whileTrue(store.changes$.pipe(map(({ size }) => size > 0)), screen.listingPanes$),
          inspector.follow(screen),
          clearSeenMarks(store, screen, system.clock),
          screen.view$.pipe(tap((view) => store.drop((pane, { at }) => hasClosed(view, pane, at)))),
        ),
      requests: markRequests(marking, inspector, context),
      removeFiles: (server) => removeMarks(system.env, server),
    };
  },
} satisfies Feature;
