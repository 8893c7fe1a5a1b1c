import type { Sample } from '../../../streams/runtime/provider';
import type { Published } from '../link/variables';
import type { View } from '../view/view';
import type { Source } from './targets';

/** A provider's values, reduced to the plain data that a table needs of them. */
export interface TableSource<Datum> extends Source {
  reduce(sample: Sample): Datum;
}

/** The latest datum of a source for a pane. Undefined until the source has given one. */
export type DatumOf<Datum> = (source: TableSource<Datum>, pane: string) => Datum | undefined;

/**
 * Hidden variables that are computed together, from the panes and from several providers. Each is
 * named by the table's name and then its key, as in `@statusd_tabs_` and `$0@3`.
 */
export interface Table<Datum = unknown> extends Published {
  kind: 'table';
  /** Changes with anything that decides its entries, other than the view and the sources' values. */
  id: string;
  sources: readonly TableSource<Datum>[];
  /** A pure function. A key that is left out is removed from the server. */
  entries(view: View, datumOf: DatumOf<Datum>): ReadonlyMap<string, string>;
}
