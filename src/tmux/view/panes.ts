import { merge, type Observable } from 'rxjs';
import type { PaneFacts } from '../../../streams/runtime/inputs';
import {
  rowFormat,
  rowsOf,
  whereverAttached,
  type Connection,
  type Send,
} from '../link/connection';
import { SERVER_VARIABLES } from '../link/variables';
import { requeryOnChange } from '../link/requery';
import { asWords, listPanes, PATH } from './list-panes';

/** Each directory costs the server two system calls per poll. With more panes, only visible ones are polled. */
const MOST_PANES_ALL_WATCHED = 12;

const COMMAND = asWords('pane_current_command');

/** A name may hold a space, but tmux draws neither a tab nor a newline in it. */
const TAB =
  '#{window_index} #{window_bell_flag}#{window_activity_flag}#{window_silence_flag}#{window_zoomed_flag}#{window_marked_flag}#{automatic-rename} #{s/[\t\n]//:window_name}';

/** What is wanted beyond the directories of the windows on screen. */
export interface Detail {
  allWindows: boolean;
  commands: boolean;
  tabs: boolean;
}

/** How a pane's window is listed in its session. */
export interface TabFacts {
  index: number;
  name: string;
  sessionName: string;
  hasBell: boolean;
  /** Activity or silence that tmux monitors. */
  hasActivity: boolean;
  isZoomed: boolean;
  /** It has the pane of `select-pane -m`. */
  isMarked: boolean;
  /** tmux names it after its command, since nobody else has named it. */
  isAutomatic: boolean;
}

export interface Pane extends PaneFacts {
  session: string;
  active: boolean;
  windowActive: boolean;
  tab?: TabFacts;
}

export interface Layout {
  panes: Pane[];
  defaultSession: string | undefined;
  /** Any pane that was there at this time, and is not listed, has closed. */
  askedAt: number;
}

function parseTab(window: string, sessionName: string): TabFacts {
  const [index, [bell, activity, silence, zoomed, marked, automatic] = '', ...name] =
    window.split(' ');
  return {
    index: Number(index),
    name: name.join(' '),
    sessionName,
    hasBell: bell === '1',
    hasActivity: activity === '1' || silence === '1',
    isZoomed: zoomed === '1',
    isMarked: marked === '1',
    isAutomatic: automatic === '1',
  };
}

async function readPanes(send: Send, { commands, tabs }: Detail): Promise<Pane[]> {
  const rows = await listPanes(send, {
    id: 'pane_id',
    session: 'session_id',
    window: 'window_id',
    active: 'pane_active',
    windowActive: 'window_active',
    pid: 'pane_pid',
    isStatusds: SERVER_VARIABLES.ownSession,
    command: commands ? COMMAND : '',
    tab: tabs ? TAB : '',
    sessionName: tabs ? 'session_name' : '',
    path: PATH,
  });
  return rows
    .filter(({ isStatusds }) => !isStatusds)
    .map(({ id, session, window, path, ...row }) => ({
      id,
      session,
      window,
      path,
      active: row.active === '1',
      windowActive: row.windowActive === '1',
      pid: Number(row.pid),
      command: commands ? row.command : undefined,
      tab: tabs ? parseTab(row.tab, row.sessionName) : undefined,
    }));
}

const TABS_SUMMARY =
  '#{session_name}#{session_alerts}#{W:#{window_index}#{window_name}#{window_flags}}';

/** tmux says nothing of a `cd`; a format that holds the directories changes with it. */
function pathsFormat(count: number, { allWindows, commands, tabs }: Detail): string {
  const path = '#{s/\n/ /:pane_current_path}';
  const panes = `#{window_active}#{P:#{pane_id}#{pane_active}${path}${commands ? COMMAND : ''}}`;
  const names = tabs ? whereverAttached(TABS_SUMMARY) : '';
  if (count <= MOST_PANES_ALL_WATCHED) return `${names}#{S:#{W:${panes}}}`;
  const counts = '#{S:#{W:#{window_panes}.}}';
  return (
    names +
    counts +
    whereverAttached(panes + (allWindows ? `#{W:${path}${commands ? COMMAND : ''}}` : ''))
  );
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
      const [panes, replies] = await Promise.all([
        readPanes(send, detail),
        send([['display-message', '-p', rowFormat('default', 'session_id')]]),
      ]);
      const [[current] = []] = rowsOf('default', replies.flat());
      return { panes, askedAt, defaultSession: defaultSession ?? current };
    },
    summary: ({ panes }) => pathsFormat(panes.length, detail),
  });
}
