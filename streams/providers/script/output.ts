import { messageOf } from '../../system/errors';
import { parseJson } from '../../text/json';
import type { Value, Values } from '../../runtime/provider';
import { fieldsOfJson } from '../../runtime/stored';
import { fromAnsi, stripAnsi } from '../../text/ansi';
import { Markup } from '../../text/markup';
import { lastDrawn } from '../../text/redrawn';
import type { ScriptConfig } from './settings';

export const toMarkup = (text: string, markup: boolean) =>
  fromAnsi(text, (piece) => (markup ? Markup.parse(piece) : Markup.text(piece)));

export function toValue(text: string, markup: boolean): Value {
  const drawn = toMarkup(text, markup);
  if (drawn.plain() === '') return null;
  return markup || /[\x1b\x9b]/.test(text) ? drawn.restoring() : text;
}

/** As a shell or a `.env` file would quote it. Text that is not wholly in quotes stays as it is. */
function unquoted(value: string): string {
  const [, single, double] =
    /^(?:'((?:[^']|'\\'')*)'|"((?:[^"\\]|\\.)*)")(?:\s+#.*)?$/s.exec(value) ?? [];
  return single?.replaceAll("'\\''", "'") ?? double?.replace(/\\(["\\$`])/g, '$1') ?? value;
}

export function parseOutput(
  stdout: string,
  { output, markup }: Pick<ScriptConfig, 'output' | 'markup'>,
): Values {
  const lines = stdout.split('\n').map(lastDrawn);
  if (output === 'text') {
    return { value: toValue(lines.find((line) => stripAnsi(line).trim()) ?? '', markup) };
  }
  let fields: [string, Value][];
  if (output === 'kv') {
    fields = lines.flatMap((line) => {
      const [, key, value = ''] = /^\s*(?:export +)?([\w-]+)\s*=(.*)$/s.exec(line) ?? [];
      return key ? [[key, unquoted(value.trim())] as [string, Value]] : [];
    });
  } else {
    try {
      fields = Object.entries(fieldsOfJson(parseJson(stripAnsi(stdout))));
    } catch (error) {
      throw new Error(`output = "json", but: ${messageOf(error)}`, { cause: error });
    }
  }
  return Object.fromEntries(
    fields.map(([key, value]) => [key, typeof value === 'string' ? toValue(value, markup) : value]),
  );
}
