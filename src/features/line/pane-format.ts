import { distinctUntilChanged, map } from 'rxjs';
import type { Source } from '../../tmux/demand/targets';
import { followFormats } from '../../tmux/view/follow-formats';

/** A source whose field `text` is this format, as tmux expands it in each pane. A poll finds its changes. */
export function formatSource(format: string): Source {
  return {
    id: format,
    provider: 'format',
    fields: [],
    scope: 'pane',
    read(place, _, reader) {
      const texts$ = followFormats(reader, [format], ['#{pane_id}']).pipe(
        map((rows) => new Map(rows.map((row) => [row.get('#{pane_id}'), row.get(format)]))),
      );
      return reader.share(`format ${format}`, texts$).pipe(
        map((texts) => texts.get(place.scope === 'pane' ? place.pane : '')),
        distinctUntilChanged(),
        map((text) => ({ values: { text: text ?? null }, cause: 'format' })),
      );
    },
  };
}
