import { merge, type Observable } from 'rxjs';
import type { PaneFacts } from '../../../streams/runtime/inputs';
import { rowFormat, rowsOf, whereverAttached, type Connection } from '../link/connection';
import { SERVER_VARIABLES } from '../link/variables';
import { fromOneLine, ifAnySession, onOneLine } from '../link/quote';
import { requeryOnChange } from '../link/requery';

/** Each directory costs the server two system calls per poll. With more panes, only visible ones are polled. */
const MOST_PANES_ALL_WATCHED = 12;

const COMMAND = '#{s/[\t\n]/ /:pane_current_command}';

const paneFormat = ({ commands }: Detail) =>
  rowFormat(
    'pane',
    'pane_id',
    'session_id',
    'window_id',
    'pane_active',
    'window_active',
    'pane_pid',
    commands ? COMMAND : 'pane_id',
    SERVER_VARIABLES.ownSession,
    onOneLine('pane_current_path'),
  );

/** What is wanted beyond the directories of the windows on screen. */
export interface Detail {
  allWindows: boolean;
  commands: boolean;
}

export interface Pane extends PaneFacts {
  session: string;
  active: boolean;
  windowActive: boolean;
}

export interface Layout {
  panes: Pane[];
  defaultSession: string | undefined;
  /** Any pane that was there at this time, and is not listed, has closed. */
  askedAt: number;
}

function parsePanes(lines: readonly string[], { commands }: Detail): Pane[] {
  return rowsOf('pane', lines).flatMap(
    ([
      id = '',
      session = '',
      window = '',
      active,
      windowActive,
      pid,
      command,
      isStatusds,
      ...path
    ]) =>
      isStatusds
        ? []
        : {
            id,
            session,
            window,
            active: active === '1',
            windowActive: windowActive === '1',
            pid: Number(pid),
            command: commands ? command : undefined,
            path: fromOneLine(path.join('\t')),
          },
  );
}

/** tmux says nothing of a `cd`; a format that holds the directories changes with it. */
function pathsFormat(count: number, { allWindows, commands }: Detail): string {
  const path = '#{s/\n/ /:pane_current_path}';
  const panes = `#{window_active}#{P:#{pane_id}#{pane_active}${path}${commands ? COMMAND : ''}}`;
  if (count <= MOST_PANES_ALL_WATCHED) return `#{S:#{W:${panes}}}`;
  const counts = '#{S:#{W:#{window_panes}.}}';
  return counts + whereverAttached(panes + (allWindows ? `#{W:${path}}` : ''));
}

/** Every pane of the server, with its directory. */
export function followPanes(
  connection: Connection,
  moved$: Observable<unknown>,
  detail: Detail,
): Observable<Layout> {
  const { send, changed$, defaultSession } = connection;
  return requeryOnChange<Layout>(connection, merge(changed$, moved$), {
    async ask() {
      const askedAt = Date.now();
      const replies = await send([
        ifAnySession(['list-panes', '-a', '-F', paneFormat(detail)]),
        ['display-message', '-p', rowFormat('default', 'session_id')],
      ]);
      const lines = replies.flat();
      return {
        panes: parsePanes(lines, detail),
        askedAt,
        defaultSession: defaultSession ?? rowsOf('default', lines)[0]?.[0],
      };
    },
    summary: ({ panes }) => pathsFormat(panes.length, detail),
  });
}
