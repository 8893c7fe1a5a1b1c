import { map, merge, mergeMap, switchMap, takeUntil, tap } from 'rxjs';
import { stateNamed } from '../../../streams/providers/mark/states';
import { optional, paneId, pid, text } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import { hasClosed } from '../../tmux/view/view';
import type { Feature, FeatureContext } from '../feature';
import { finishedCommands } from '../shell/reports';
import { persistMarks, removeMarks } from './file';
import { Marking } from './marking';
import { clearSeenMarks } from './seen';
import { Marks } from './store';

function markRequest(marking: Marking, context: FeatureContext) {
  const entries = { state: text, pane: optional(paneId), text: optional(text), pid: optional(pid) };
  return defineRequest('mark', entries, async ({ state, pane, text = '', pid }) => {
    const tmux = await context.tmux();
    if (state === 'next') return { pane: await marking.goToNext(tmux, pane) };
    if (!pane) throw new Error('"pane" is missing');
    if (state === 'clear') marking.clear(pane);
    else await marking.set(tmux, pane, { state: stateNamed(state), text, pid });
    return {};
  });
}

/** Lets a pane be marked as working, done, failed or waiting. */
export const marks = {
  name: 'marks',
  start(context) {
    const { system, catalog, server$, leftSocket$, tmux } = context;
    const store = new Marks(system);
    const marking = new Marking(store, catalog, system.clock);
    const saving$ = server$.pipe(
      switchMap((server) => persistMarks(system.env, server, store)),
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
      effects$: merge(saving$, commands$),
      onScreen: (screen) =>
        merge(
          clearSeenMarks(store, screen, system.clock),
          screen.view$.pipe(tap((view) => store.drop((pane, { at }) => hasClosed(view, pane, at)))),
        ),
      needsPanes$: store.changes$.pipe(map(({ size }) => size > 0)),
      inputs: { marks$: store.live$ },
      requests: [markRequest(marking, context)],
      removeFiles: (server) => removeMarks(system.env, server),
    };
  },
} satisfies Feature;
