import { merge, type Observable } from 'rxjs';
import { rowFormat, rowsOf, whereverAttached, type Connection } from '../link/connection';
import { MARKS } from '../link/marks';
import { fromOneLine, ifAnySession, onOneLine } from '../link/quote';
import { requeryOnChange } from '../link/requery';

/** Each directory costs the server two system calls a look; past this, only shown ones count. */
const MOST_PANES_ALL_WATCHED = 12;

const PANE = rowFormat(
  'pane',
  'pane_id',
  'session_id',
  'window_id',
  'pane_active',
  'window_active',
  MARKS.ownSession,
  onOneLine('pane_current_path'),
);

export interface Pane {
  id: string;
  session: string;
  window: string;
  active: boolean;
  windowActive: boolean;
  path: string;
}

export interface Layout {
  panes: Pane[];
  defaultSession: string | undefined;
}

function parsePanes(lines: readonly string[]): Pane[] {
  return rowsOf('pane', lines).flatMap(
    ([id = '', session = '', window = '', active, windowActive, isStatusds, ...path]) =>
      isStatusds
        ? []
        : {
            id,
            session,
            window,
            active: active === '1',
            windowActive: windowActive === '1',
            path: fromOneLine(path.join('\t')),
          },
  );
}

/** tmux says nothing of a `cd`; a format that holds the directories changes with it. */
function pathsFormat(count: number, allWindows: boolean): string {
  const path = '#{s/\n/ /:pane_current_path}';
  const panes = `#{window_active}#{P:#{pane_id}#{pane_active}${path}}`;
  if (count <= MOST_PANES_ALL_WATCHED) return `#{S:#{W:${panes}}}`;
  const counts = '#{S:#{W:#{window_panes}.}}';
  return counts + whereverAttached(panes + (allWindows ? `#{W:${path}}` : ''));
}

/** Every pane of the server, with its directory. */
export function followPanes(
  { send, changed$, defaultSession }: Connection,
  looks$: Observable<unknown>,
  moved$: Observable<unknown>,
  allWindows: boolean,
): Observable<Layout> {
  return requeryOnChange<Layout>(send, looks$, merge(changed$, moved$), {
    async ask() {
      const replies = await send([
        ifAnySession(['list-panes', '-a', '-F', PANE]),
        ['display-message', '-p', rowFormat('default', 'session_id')],
      ]);
      const lines = replies.flat();
      return {
        panes: parsePanes(lines),
        defaultSession: defaultSession ?? rowsOf('default', lines)[0]?.[0],
      };
    },
    summary: ({ panes }) => pathsFormat(panes.length, allWindows),
  });
}
