import { finalize, map, merge, pairwise, startWith, switchMap, type Observable } from 'rxjs';
import type { Connection } from '../link/seated/control-client';
import { forPeople, inAttachedSessions } from './for-people';
import type { Sitting } from '../link/seated/keep-seat';
import { fromOneLine, onOneLine } from '../link/quote';
import { requery } from '../link/requery';

const PATHS = 'statusd-paths';
const ACTIVITY = 'statusd-activity';
/** Each directory costs the server two system calls a second; past this, only shown ones count. */
const MOST_PANES_ALL_WATCHED = 12;

const LAYOUT_CHANGES = [
  'layout-change',
  'session-window-changed',
  'sessions-changed',
  'unlinked-window-add',
  'unlinked-window-close',
  'window-add',
  'window-close',
  'window-pane-changed',
];
const PANE = `#{pane_id} #{session_id} #{window_id} #{pane_active} #{window_active} ${onOneLine('pane_current_path')}`;

export interface Pane {
  id: string;
  session: string;
  window: string;
  active: boolean;
  windowActive: boolean;
  path: string;
}

function parsePanes(lines: readonly string[]): Pane[] {
  return lines.flatMap((line) => {
    const match = /^(%\d+) (\$\d+) (@\d+) ([01]) ([01]) (.*)$/s.exec(line);
    if (!match) return [];
    const [, id = '', session = '', window = '', active, windowActive, path = ''] = match;
    return {
      id,
      session,
      window,
      active: active === '1',
      windowActive: windowActive === '1',
      path: fromOneLine(path),
    };
  });
}

/** tmux says nothing of a `cd`; a format that holds the directories changes with it. */
function pathsFormat(count: number, allWindows: boolean): string {
  const panes = '#{P:#{pane_id}#{s/\n/ /:pane_current_path}}';
  if (count <= MOST_PANES_ALL_WATCHED) return `#{S:#{W:${panes}}}`;
  const windows = allWindows ? '#{W:#{s/\n/ /:pane_current_path}}' : '';
  return inAttachedSessions(panes + windows);
}

/** Every pane of the server, with its directory. */
export function followPanes(
  connection: Connection,
  allWindows: boolean,
  moved$: Observable<unknown>,
): Observable<Pane[]> {
  let last: string | undefined;
  const signals$ = merge(connection.on(...LAYOUT_CHANGES), connection.changesOf(PATHS), moved$);
  return requery(signals$, async () => {
    const [lines = []] = await connection.send([['list-panes', '-a', '-F', PANE]]);
    if (lines.join('\n') !== last) {
      last = lines.join('\n');
      // Subscribing anew makes tmux report once more, in case this list caught a passing directory.
      connection.subscribe(PATHS, pathsFormat(lines.length, allWindows));
    }
    return parsePanes(lines);
  }).pipe(finalize(() => connection.subscribe(PATHS)));
}

/** The ids of the shown windows that printed something in the last second. */
export function followActivity(
  connection: Connection,
  sitting$: Observable<Sitting>,
): Observable<string[]> {
  return forPeople(sitting$).pipe(
    switchMap((inTheirSessions) => {
      connection.subscribe(ACTIVITY, inTheirSessions('#{window_id}=#{window_activity} '));
      return connection.changesOf(ACTIVITY);
    }),
    map(({ text }): string[] => text.match(/@\d+=\d+/g) ?? []),
    startWith([] as string[]),
    pairwise(),
    map(([before, after]) =>
      after.filter((one) => !before.includes(one)).map((one) => one.slice(0, one.indexOf('='))),
    ),
    finalize(() => connection.subscribe(ACTIVITY)),
  );
}
