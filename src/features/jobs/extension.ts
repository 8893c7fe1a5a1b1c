import type { Catalog } from '../../../streams/runtime/catalog';
import { shortHash } from '../../../streams/text/hash';
import type { Extension, ExtraName } from '../../tmux/demand/demand';
import { globalValue, type Option } from '../../tmux/demand/options';
import { adoptJobs } from './adoption';
import type { Placeholder } from './plugins/placeholder';
import { PLACEHOLDERS } from './plugins/placeholders';

function nameFor(name: string, placeholder: Placeholder): ExtraName {
  const { provider, fields, settings } = placeholder;
  return {
    settings,
    target: (_, reached) => ({
      // A setting may name any other option, so tmux must expand it again when one of them changes.
      id: `${name} ${shortHash(JSON.stringify(reached.filter((one) => one.name.startsWith('@'))))}`,
      kind: 'expanded',
      name,
      provider,
      fields,
      scope: 'global',
      draw: (sample) => placeholder.draw(sample, (key) => globalValue(reached, key) || undefined),
    }),
  };
}

/** Serves other plugins' placeholders and, with `adopt`, replaces jobs. */
export function jobsExtension(
  options: readonly Option[],
  catalog: Catalog,
  adopt: boolean,
): Extension {
  const adoption = adoptJobs(options, catalog, adopt);
  const placeholders = [...PLACEHOLDERS].map(([name, one]) => [name, nameFor(name, one)] as const);
  return { ...adoption, names: new Map([...placeholders, ...adoption.names]) };
}
