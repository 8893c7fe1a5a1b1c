import { filter, firstValueFrom, map } from 'rxjs';
import { followFormats, type Row } from '../../tmux/view/follow-formats';
import type { Screen } from '../feature';
import { HandBack, type Call } from './job';
import { formatsIn, type Piece } from './tmux-text';

export const START_DIRECTORY = '#{session_path}';
const ALWAYS = ['#{pane_id}', START_DIRECTORY, '#{pane_current_path}', '#{session_attached}'];
const SHELL_CODE = /[;&|<>$`()'"\\\n]/;

/** What a job's calls are made from. */
export interface CallPattern {
  pieces: readonly Piece[];
  /** Formats besides those in the command whose values the text depends on. */
  keys?: readonly string[];
}

export const formatsOf = ({ pieces, keys = [] }: CallPattern) => [...formatsIn(pieces), ...keys];

export const followRows = (screen: Screen, pattern: CallPattern) =>
  followFormats(screen, formatsOf(pattern), ALWAYS);

export function callIn(row: Row, { pieces, keys = [] }: CallPattern): Call {
  const valueOf = (format: string) => row.get(format) ?? '';
  const [pane = '', directory = '', panePath = ''] = ALWAYS.map(valueOf);
  const command = pieces
    .map((piece) => ('text' in piece ? piece.text : valueOf(piece.format)))
    .join('');
  const hasShellCode = formatsIn(pieces).some((format) =>
    (format.startsWith('#{q:') ? /\n/ : SHELL_CODE).test(valueOf(format)),
  );
  const key = JSON.stringify([command, ...keys.map(valueOf)]);
  return { command, directory, pane, panePath, key, hasShellCode };
}

const isAttached = (row: Row) => row.get('#{session_attached}') !== '0';

/** A pane has a row for each session that has its window. Only the attached ones count, if there are any. */
export function rowsOfPane(rows: readonly Row[], pane: string): Row[] {
  const own = rows.filter((row) => row.get('#{pane_id}') === pane);
  return own.some(isAttached) ? own.filter(isAttached) : own.slice(0, 1);
}

/** Undefined until the pane is listed. */
export function callForPane(rows: readonly Row[], pane: string, pattern: CallPattern) {
  const [call, ...others] = rowsOfPane(rows, pane).map((row) => callIn(row, pattern));
  if (others.some(({ key }) => key !== call?.key)) {
    throw new HandBack('its command or directory differs between sessions that share a window');
  }
  return call;
}

/** The call for the pane that was used last. */
export async function currentCall(screen: Screen, pattern: CallPattern): Promise<Call> {
  const rows = await firstValueFrom(
    followRows(screen, pattern).pipe(filter(({ length }) => length > 0)),
  );
  const [client] = await firstValueFrom(screen.clients$);
  return callIn(
    rows.find((one) => one.get('#{pane_id}') === client?.pane) ?? rows[0] ?? new Map(),
    pattern,
  );
}

/** For a job whose text is the same in all panes. */
export function callForAll(rows: readonly Row[], pattern: CallPattern) {
  const row = rows.find(isAttached) ?? rows[0];
  return row && callIn(row, pattern);
}

/** Whether jobs start in the same directory for every client. */
export const followOneDirectory = (screen: Screen) =>
  followRows(screen, { pieces: [], keys: [START_DIRECTORY] }).pipe(
    map((rows) => rows.filter(isAttached)),
    map((rows) => new Set(rows.map((row) => row.get(START_DIRECTORY))).size < 2),
  );
