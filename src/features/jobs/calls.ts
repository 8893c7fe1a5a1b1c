import { map, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { whereverAttached } from '../../tmux/link/connection';
import { ifAnySession } from '../../tmux/link/quote';
import { requeryOnChange, SEPARATOR } from '../../tmux/link/requery';
import type { Screen } from '../feature';
import { HandBack, type Call, type Treatment } from './job';

const ALWAYS = ['#{pane_id}', '#{session_path}', '#{pane_current_path}'];
/** tmux would hand these to the shell as code. statusd does not. */
const SHELL_CODE = /[;&|<>$`()'"\\\n]/;

/** The value of some formats in one pane. A pane has a row for each session that shows its window. */
export type Row = ReadonlyMap<string, string>;

/** The formats that a job's text depends on. `parts` is from `commandParts`. */
export const formatsOf = (parts: readonly string[], { keys = [] }: Treatment) => [
  ...parts.filter((_, i) => i % 2 === 1),
  ...keys,
];

/** Expands these formats in every pane, and again whenever one changes on screen. */
export function followRows(
  { connection, view$ }: Screen,
  wanted: readonly string[],
): Observable<Row[]> {
  const formats = [...new Set([...ALWAYS, ...wanted])];
  const listing = ifAnySession([
    'list-panes',
    '-a',
    '-F',
    SEPARATOR + formats.join(SEPARATOR) + SEPARATOR,
  ]);
  const panes$ = view$.pipe(
    map(({ panes }) => panes.map(({ id, path }) => id + path)),
    distinctJson(),
  );
  return requeryOnChange(connection, panes$, {
    async ask() {
      const fields = (await connection.send([listing])).flat().join('\n').split(SEPARATOR);
      // Each row begins with the newline that ended the one before.
      const width = formats.length + 1;
      return Array.from(
        { length: Math.floor(fields.length / width) },
        (_, row) =>
          new Map(formats.map((format, i) => [format, fields[row * width + i + 1] ?? ''])),
      );
    },
    summary: () => (wanted.length > 0 ? whereverAttached(`#{W:#{P:${wanted.join('.')}}}`) : ''),
  });
}

function valueFor(format: string, row: Row): string {
  const value = row.get(format) ?? '';
  if (format.startsWith('#{q:') ? value.includes('\n') : SHELL_CODE.test(value)) {
    throw new HandBack(`${format} has characters that the shell would run as code`);
  }
  return value;
}

/** `parts` is from `commandParts`. */
export function callIn(row: Row, parts: readonly string[], keys: readonly string[] = []): Call {
  const [pane = '', directory = '', panePath = ''] = ALWAYS.map((format) => row.get(format));
  const command = parts.map((part, i) => (i % 2 ? valueFor(part, row) : part)).join('');
  const key = JSON.stringify([command, ...keys.map((format) => row.get(format))]);
  return { command, directory, pane, panePath, key };
}

/** Undefined until the pane is listed. */
export function callForPane(
  rows: readonly Row[],
  pane: string,
  parts: readonly string[],
  keys?: readonly string[],
) {
  const [call, ...others] = rows.flatMap((row) =>
    row.get('#{pane_id}') === pane ? callIn(row, parts, keys) : [],
  );
  if (others.some(({ key }) => key !== call?.key)) {
    throw new HandBack('its text differs between sessions that share a window');
  }
  return call;
}
