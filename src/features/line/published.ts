import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import { shortHash } from '../../../streams/text/hash';
import type { ExtraName } from '../../tmux/demand/demand';
import type { Target } from '../../tmux/demand/targets';
import { valueOf, type Define } from './formats';

const FORMAT = '@statusd_line_';
const VALUE = '@statusd_part_';

export const isLineFormat = (name: string) => name.startsWith(FORMAT);
export const isLineValue = (name: string) => name.startsWith(VALUE);

export interface Drawing extends Pick<Target, 'fields' | 'draw'> {
  source: ConfiguredProvider;
}

/** The formats and the values that a line consists of, collected while it is laid out. */
export class Pieces {
  readonly formats = new Map<string, string>();
  readonly names = new Map<string, ExtraName>();

  /** `look` changes with anything that decides how values are drawn, other than their config. */
  constructor(private readonly look: string) {}

  readonly define: Define = (format) => {
    const name = FORMAT + String(this.formats.size);
    this.formats.set(name, format);
    // It is statusd's own, so a poll need not read it.
    this.names.set(name, { target: () => undefined });
    return name;
  };

  /** Publishes a value, and gives the format that shows it. */
  publish(title: string, { source, fields, draw }: Drawing): string {
    let name = VALUE + title;
    while (this.names.has(name)) name += '_';
    const { name: provider, scope, locate } = source.provider;
    const id = name + shortHash(JSON.stringify([this.look, source.config, scope]));
    const kind = scope === 'global' ? 'variable' : 'pane';
    this.names.set(name, {
      target: (use) => ({ id, kind, name, provider, fields, scope, locate, use, draw }),
    });
    return valueOf(name);
  }
}
