import { shortHash } from '../../../streams/text/hash';
import type { ExtraName } from '../../tmux/demand/demand';
import { globalValue } from '../../tmux/demand/options';
import type { Placeholder } from '../../../streams/placeholders/placeholder';
import { PLACEHOLDERS } from '../../../streams/placeholders/registry';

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

export const PLACEHOLDER_NAMES = new Map(
  Array.from(PLACEHOLDERS, ([name, one]) => [name, nameFor(name, one)]),
);
