import type { Observable } from 'rxjs';
import type { Place } from '../../../streams/runtime/place';
import type { Icons, Provider, Sample } from '../../../streams/runtime/provider';
import type { Catalog, Key, ConfiguredProvider } from '../../../streams/runtime/catalog';
import { drawValue, segmentDrawer, segmentFields } from '../../../streams/runtime/segment';
import type { Markup } from '../../../streams/text/markup';
import type { Use } from './mentions';
import type { Published } from '../link/variables';

/** One name to keep current in tmux. */
export interface Target extends Published {
  /** Changes with anything that decides its text, other than the provider's values. */
  id: string;
  provider: string;
  fields: readonly string[];
  scope: Provider['scope'];
  locate?: Provider['locate'];
  /** By default, it is drawn for the active pane alone. */
  use?: Use;
  /** Gives its samples, for a name that has no provider. */
  read?: (place: Place, visible$: Observable<boolean>) => Observable<Sample>;
  draw(sample: Sample): string;
}

export interface Appearance {
  quiet: boolean;
  icons: Icons;
}

/** A theme's colours, for segments. */
export interface Coloring {
  id: string;
  restyle: (style: string) => string;
}

export function drawerFor(source: ConfiguredProvider, field: string | undefined, icons: Icons) {
  const { provider, config } = source;
  const shown = segmentFields(provider.segment, config);
  if (field === undefined) {
    return { fields: shown, draw: segmentDrawer(provider.segment, config, icons) };
  }
  const draw = ({ values, stale }: Sample): Markup => {
    if (Object.hasOwn(values, field)) return drawValue(values[field]);
    return drawValue(field === 'stale' ? (stale ?? false) : null);
  };
  return { fields: field === 'stale' ? shown.slice(0, 1) : [field], draw };
}

interface Mention {
  name: string;
  key: Key;
  use: Use;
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
  const { fields, draw } = drawerFor(colored, key.field, icons);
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
    const own = coloring ? draw(sample).restyled(coloring.restyle) : draw(sample);
    const drawn = illegible.reduce((text, one) => text.withBackground(one), own);
    return (use.expanded ? drawn.expandable() : drawn).limited().source;
  };
  return { id, kind, name, provider: key.name, fields, scope, locate, use, draw: finish };
}
