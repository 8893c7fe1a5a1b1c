import { distinctUntilChanged, EMPTY, map, startWith, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { rowFormat, rowsOf } from '../../tmux/link/connection';
import { ifAnySession } from '../../tmux/link/quote';
import { requery } from '../../tmux/link/requery';
import type { Server } from '../../tmux/link/server';
import type { Editor, Feature, Screen } from '../feature';
import { clickRequest } from './click';
import { readDefaults, type Defaults } from './defaults';
import { lineEdits } from './edits';
import { HAS_FEW_COLORS } from './formats';
import { announceRefits, HOOK_REMOVAL } from './hooks';

/** Whether some client has only 8 colours. Its look is computed only then. */
function followFewColors({ connection, clients$ }: Screen): Observable<boolean> {
  // A client that is still connecting has no terminal to describe.
  const format = rowFormat('colors', `#{?client_session,${HAS_FEW_COLORS},0}`);
  const names$ = clients$.pipe(
    map((clients) => clients.map(({ name }) => name).sort()),
    distinctJson(),
  );
  return requery(names$, async () => {
    const lines = await connection.send([ifAnySession(['list-clients', '-F', format])]);
    return rowsOf('colors', lines.flat()).some(([has]) => has === '1');
  });
}

/** Draws the whole status line, once a theme or a preset is chosen. */
export const line = {
  name: 'line',
  start(context) {
    const { catalog, reloads$, report } = context;
    let defaults: Promise<Defaults> | undefined;
    // With no defaults, every style counts as the user's.
    const defaultsOf = (server: Server) =>
      (defaults ??= readDefaults(server).catch((error: unknown) => (report(error), new Map())));
    return {
      edits$: context.screen$.pipe(
        switchMap((screen) => (screen ? followFewColors(screen) : EMPTY)),
        startWith(false),
        distinctUntilChanged(),
        map(
          (hasFewColors): Editor =>
            (input) =>
              lineEdits(input, {
                catalog,
                hasFewColors,
                defaultsOf: () => defaultsOf(input.server),
              }),
        ),
      ),
      onScreen: (screen) => announceRefits(screen, reloads$),
      requests: [clickRequest(context)],
    };
  },
  undo: () => Promise.resolve(HOOK_REMOVAL),
} satisfies Feature;
