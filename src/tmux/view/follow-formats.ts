import { map, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { whereverAttached, type Connection } from '../link/connection';
import { ifAnySession } from '../link/quote';
import { requeryOnChange, SEPARATOR } from '../link/requery';
import type { View } from './view';

/** The value of some formats in one pane, by format. A pane has a row for each session that shows its window. */
export type Row = ReadonlyMap<string, string>;

/** Expands these formats in every pane, and again when the panes change or one of `watched` changes on screen. */
export function followFormats(
  { connection, view$ }: { connection: Connection; view$: Observable<View> },
  watched: readonly string[],
  others: readonly string[],
): Observable<Row[]> {
  const formats = [...new Set([...others, ...watched])];
  const listing = ifAnySession([
    'list-panes',
    '-a',
    '-F',
    SEPARATOR + formats.join(SEPARATOR) + SEPARATOR,
  ]);
  const panes$ = view$.pipe(
    map(({ panes }) => panes.map(({ id, path, tab }) => [id, path, tab?.name])),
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
    summary: () => (watched.length > 0 ? whereverAttached(`#{W:#{P:${watched.join('.')}}}`) : ''),
  });
}
