import type { Observable } from 'rxjs';
import type { Place } from '../../../streams/runtime/place';
import type { Icons, Provider, Sample } from '../../../streams/runtime/provider';
import type { Catalog, Key, ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Runtime } from '../../../streams/runtime/runtime';
import { segmentFields } from '../../../streams/runtime/segment';
import { drawField, segmentDrawer, type Colors } from '../../../streams/runtime/segment-markup';
import type { NameUse } from './mentions';
import type { Connection } from '../link/connection';
import type { Published } from '../link/variables';
import type { View } from '../view/view';

/** What sources can read from, for as long as one link lasts. */
export interface SourceReader {
  runtime: Runtime;
  connection: Connection;
  view$: Observable<View>;
  /** One stream for all who give this key. */
  share: <T>(key: string, source$: Observable<T>) => Observable<T>;
}

/** Some of a provider's fields, read for each pane unless they are server-wide. */
export interface Source {
  /** Changes with anything that decides what is made of the provider's values. */
  id: string;
  provider: string;
  fields: readonly string[];
  scope: Provider['scope'];
  locate?: Provider['locate'];
  /** By default, it is drawn for the active pane alone. */
  use?: NameUse;
  /** Gives its samples, for a name that has no provider. */
  read?: (place: Place, visible$: Observable<boolean>, reader: SourceReader) => Observable<Sample>;
}

/** One name to keep current in tmux. */
export interface Target extends Source, Published {
  draw(sample: Sample): string;
}

export interface Appearance {
  quiet: boolean;
  icons: Icons;
}

/** A theme's colours, for segments. */
export interface Coloring extends Colors {
  id: string;
}

function drawerFor(source: ConfiguredProvider, { field }: Key, icons: Icons, colors?: Colors) {
  const { provider, config } = source;
  const shown = segmentFields(provider.segment, config);
  if (field === undefined) {
    return { fields: shown, draw: segmentDrawer(provider.segment, config, icons, colors) };
  }
  if (field !== 'stale') {
    return { fields: [field], draw: (sample: Sample) => drawField(sample, field, colors) };
  }
  const draw = ({ values, stale = false }: Sample) =>
    drawField({ values: { stale, ...values } }, field);
  return { fields: shown.slice(0, 1), draw };
}

interface Mention {
  name: string;
  key: Key;
  use: NameUse;
  /** Text in these colours needs a background of its own. */
  illegible: readonly string[];
  coloring?: Coloring;
}

/** The target for one of statusd's own names. */
export function targetFor(
  mention: Mention,
  catalog: Catalog,
  { quiet, icons }: Appearance,
): Target | undefined {
  const { name, key, use, illegible, coloring } = mention;
  const source = catalog.get(key.name);
  if (!source) return undefined;
  const { scope, locate } = source.provider;
  const kind = scope !== 'global' ? 'pane' : quiet ? 'variable' : 'option';
  const color = source.config.color ?? (coloring && (source.provider.segment.color ?? 'blue'));
  const colored = { ...source, config: { ...source.config, color } };
  const { fields, draw } = drawerFor(colored, key, icons, coloring);
  const id = JSON.stringify([
    scope,
    kind,
    name,
    key,
    use.expanded,
    icons,
    illegible,
    coloring?.id,
    source.config,
  ]);
  const finish = (sample: Sample) => {
    const drawn = illegible.reduce((text, one) => text.withBackground(one), draw(sample));
    return (use.expanded ? drawn.expandable({ isWhole: true }) : drawn).limited().source;
  };
  return { id, kind, name, provider: key.name, fields, scope, locate, use, draw: finish };
}
