import type { Catalog, ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Icons } from '../../../streams/runtime/provider';
import { shortHash } from '../../../streams/text/hash';
import type { ExtraName } from '../../tmux/demand/demand';
import { globalOption, type Option } from '../../tmux/demand/options';
import type { Source, Target } from '../../tmux/demand/targets';
import { valueOf, type Define } from './formats';
import type { LineSettings } from './settings';
import type { Look } from './shapes';

const FORMAT_PREFIX = '@statusd_line_';
const VALUE_PREFIX = '@statusd_part_';

export const tablesOfRow = (row: 'first' | 'second'): LineContext['tables'] =>
  row === 'first'
    ? { fit: '@statusd_fit_', texts: VALUE_PREFIX }
    : { fit: '@statusd_fit2_', texts: '@statusd_part2_' };
export const isLineValue = (name: string) => name.startsWith(VALUE_PREFIX);

export interface LineContext {
  catalog: Catalog;
  /** The options as the user wrote them. */
  written: readonly Option[];
  settings: LineSettings & { icons: Icons };
  /** The theme's; or a family's dark one, and its light one. */
  looks: readonly [Look, ...Look[]];
  pieces: Pieces;
  /** What the names in this row's tables begin with; see part-table.ts. */
  tables: { fit: string; texts: string };
}

/** The options that a line consists of, collected while it is laid out. */
export class Pieces {
  readonly formats = new Map<string, Option>();
  readonly names = new Map<string, ExtraName>();
  private sources = 0;

  /** `design` changes with anything that decides how values are drawn, other than their config. */
  constructor(private design: string) {}

  /**
   * Keeps a format in an option that is named after its content. The tables are written just after
   * the options, so with numbered names an old table could briefly make a format expand itself.
   */
  readonly define: Define = (format) => {
    const name = FORMAT_PREFIX + shortHash(format).slice(-10);
    this.formats.set(name, globalOption(name, format));
    return name;
  };

  /** The start of a source for these fields. */
  read({ provider, config }: ConfiguredProvider, fields: readonly string[]): Source {
    const { name, scope, locate } = provider;
    this.design += JSON.stringify([name, config, scope]);
    return { id: `${++this.sources}`, provider: name, fields, scope, locate };
  }

  /** The start of a table. Call this after `read` for each of its sources. */
  table(name: string) {
    return { kind: 'table', name, id: name + this.design } as const;
  }

  /** Publishes an option on each pane, and gives the format that shows it. */
  publishOnPanes(title: string, source: Source, draw: Target['draw']): string {
    const name = VALUE_PREFIX + title;
    const id = name + shortHash(this.design);
    this.names.set(name, { target: (use) => ({ ...source, id, kind: 'pane', name, use, draw }) });
    return valueOf(name);
  }
}
