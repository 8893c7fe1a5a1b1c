import { defer, filter, map, merge, tap, type Observable } from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import type { DatumOf, Table, TableSource } from '../demand/tables';
import type { SourceReader } from '../demand/targets';
import { EMPTY_VIEW, type View } from '../view/view';
import { bind } from './bindings';
import { samplesOf, type Timing } from './changes';
import { GLOBAL } from './slots';

/** A table may have new entries. Many of these can come at once, so the entries are computed only when they are sent. */
export interface TableChange extends Timing {
  table: Table;
  /** What changed. A later change of the same input replaces this one. */
  input: string;
  /** Undefined if they cannot be computed, which keeps what tmux has. */
  entries: () => ReadonlyMap<string, string> | undefined;
}

/** Runs a table's sources for every pane, and emits when the view or one of their data changes. */
export function tableChanges(
  reader: SourceReader,
  table: Table,
  onError: (name: string, error: unknown) => void,
): Observable<TableChange> {
  function guarded<T>(name: string, compute: () => T): T | undefined {
    try {
      return compute();
    } catch (error) {
      onError(name, error);
      return undefined;
    }
  }

  return defer(() => {
    let view = EMPTY_VIEW;
    const data = new Map<TableSource<unknown>, Map<string, { datum: unknown; json?: string }>>(
      table.sources.map((source) => [source, new Map()]),
    );
    const datumOf: DatumOf<unknown> = (source, pane) =>
      data.get(source)?.get(source.scope === 'global' ? GLOBAL : pane)?.datum;
    const entries = () => guarded(table.name, () => table.entries(view, datumOf));

    function setView(next: View) {
      view = next;
      for (const byPane of data.values()) {
        for (const pane of byPane.keys()) {
          if (pane !== GLOBAL && !view.byId?.has(pane)) byPane.delete(pane);
        }
      }
    }

    const bindings$ = reader.view$.pipe(
      tap(setView),
      map((next) => bind(table.sources, next)),
      shared(),
    );
    const ofView$ = bindings$.pipe(
      map((): TableChange => ({
        table,
        entries,
        input: 'view',
        cause: 'pane',
        urgency: 'event',
        loading: false,
      })),
    );
    const ofSources$ = samplesOf(reader, bindings$).pipe(
      map(({ key, target, panes, sample, timing }) => {
        const datum = guarded(target.provider, () => target.reduce(sample));
        const [byPane, json] = [data.get(target), JSON.stringify(datum)];
        const changed = panes.filter((pane) => byPane?.get(pane)?.json !== json);
        for (const pane of changed) byPane?.set(pane, { datum, json });
        return changed.length > 0 && { table, entries, input: key, ...timing };
      }),
      filter(Boolean),
    );
    return merge(ofView$, ofSources$);
  });
}
