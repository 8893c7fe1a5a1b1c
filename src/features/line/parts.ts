import { optionNameOf } from '../../../streams/runtime/catalog';
import { pathPart, providerPart } from './daemon-parts';
import type { Part, Position } from './part';
import { isFormat } from './part-list';
import type { LineContext } from './published';
import { clockPart, formatPart, modeParts, sessionPart } from './tmux-parts';

export const partName = (word: string) => (isFormat(word) ? word : optionNameOf(word).slice(1));

/** What a word in `left` or `right` stands for. Only `mode` is more than one part. */
export function partsFor(word: string, context: LineContext, at: Position): Part[] {
  const name = partName(word);
  if (isFormat(word)) return [formatPart(name, word, context, at)];
  const key = context.catalog.parseOption(name);
  const source = key && context.catalog.get(key.name);
  if (source) return [providerPart(name, { source, field: key.field }, context, at)];
  if (name === 'mode') return modeParts(context, at);
  if (name === 'session') return [sessionPart(context, at)];
  if (name === 'path') return [pathPart(context, at)];
  if (name === 'time' || name === 'date') return [clockPart(name, context, at)];
  // One of the user's options; or a value that `statusd put` has yet to store.
  return [formatPart(name, `#{@${name}}`, context, at)];
}
