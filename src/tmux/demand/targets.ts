import type { Icons, Provider, Sample } from '../../../streams/runtime/provider';
import type { Catalog, Source } from '../../../streams/runtime/catalog';
import { drawValue, segmentDrawer, segmentFields } from '../../../streams/runtime/segment';
import { shortHash } from '../../../streams/text/hash';
import type { Markup } from '../../../streams/text/markup';
import { PLACEHOLDERS } from '../../features/jobs/plugins/placeholders';
import type { Demand } from './demand';
import type { Use } from './mentions';
import type { Published } from '../link/variables';

/** One name to keep current in tmux. */
export interface Target extends Published {
  /** Differs whenever anything does that decides its text. */
  id: string;
  provider: string;
  fields: readonly string[];
  scope: Provider['scope'];
  locate?: Provider['locate'];
  /** By default, it is drawn for the active pane alone. */
  use?: Use;
  draw(sample: Sample): string;
}

export interface Look {
  quiet: boolean;
  icons: Icons;
}

function view(source: Source, field: string | undefined, icons: Icons) {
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

export function targetsFor(demand: Demand, catalog: Catalog, { quiet, icons }: Look): Target[] {
  const own = demand.wanted.flatMap(({ name, key, use }): Target[] => {
    const source = catalog.get(key.name);
    if (!source) return [];
    const { scope, locate } = source.provider;
    const kind = scope !== 'global' ? 'pane' : quiet ? 'variable' : 'option';
    const { fields, draw } = view(source, key.field, icons);
    const id = JSON.stringify([
      scope,
      kind,
      name,
      key,
      use.expanded,
      icons,
      demand.illegible,
      source.config,
    ]);
    const finish = (sample: Sample) => {
      const drawn = demand.illegible.reduce((text, color) => text.grounding(color), draw(sample));
      return (use.expanded ? drawn.expandable() : drawn).limited().source;
    };
    return [{ id, kind, name, provider: key.name, fields, scope, locate, use, draw: finish }];
  });

  // A setting may name any other option, so a change to any of them has tmux expand it again.
  const settings = JSON.stringify(demand.reached.filter(({ name }) => name.startsWith('@')));
  const borrowed = demand.placeholders.flatMap((name): Target[] => {
    const placeholder = PLACEHOLDERS.get(name);
    if (!placeholder) return [];
    const { provider, fields } = placeholder;
    const draw = (sample: Sample) =>
      placeholder.draw(sample, (setting) => demand.setting(setting) || undefined);
    return [
      {
        id: `${name} ${shortHash(settings)}`,
        kind: 'expanded',
        name,
        provider,
        fields,
        scope: 'global',
        draw,
      },
    ];
  });
  const adopted = demand.adopted.flatMap(({ id, name, provider, fields, use, draw }): Target[] => {
    const scope = catalog.builtIn(provider)?.provider.scope;
    if (!scope) return [];
    // A job repaints nothing but the status line, and nor should what takes its place.
    const kind = scope === 'global' ? 'variable' : 'pane';
    const finish = (sample: Sample) =>
      sample.loading && Object.keys(sample.values).length === 0
        ? ''
        : draw(sample).limited().source;
    return [{ id, kind, name, provider, fields, scope, use, draw: finish }];
  });
  return [...own, ...borrowed, ...adopted];
}
