import type { Markup } from '../../../streams/text/markup';
import { wantsColor } from './color';

const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const ATTRIBUTES = new Map(
  Object.entries({
    bold: 1,
    bright: 1,
    dim: 2,
    italics: 3,
    underscore: 4,
    reverse: 7,
    strikethrough: 9,
  }),
);

/** The parameters of SGR that are in force, by what they set. */
type Style = ReadonlyMap<string, string>;

/** `base` is 30 for the text, and 40 for the background. */
function colorCode(color: string, base: number): string | undefined {
  const named = COLORS.indexOf(color.replace(/^bright/, ''));
  if (named >= 0) return `${base + named + (color.startsWith('bright') ? 60 : 0)}`;
  const index = /^colou?r(\d+)$/.exec(color)?.[1];
  if (index) return `${base + 8};5;${index}`;
  const hex = /^#[0-9a-f]{6}$/.test(color) && Buffer.from(color.slice(1), 'hex');
  return hex ? `${base + 8};2;${hex.join(';')}` : undefined;
}

function restyled(style: Style, word: string): Style {
  if (word === 'default') return new Map();
  if (word === 'none') return new Map([...style].filter(([key]) => !ATTRIBUTES.has(key)));
  const next = new Map(style);
  const [key = '', color] = word.split('=');
  const code = /^[fb]g$/.test(key)
    ? colorCode(color ?? '', key === 'fg' ? 30 : 40)
    : ATTRIBUTES.get(key);
  if (code) next.set(key, `${code}`);
  else next.delete(key.replace(/^no/, ''));
  return next;
}

/** As tmux would draw it, in a terminal's own codes; or its characters alone, with no colour wanted. */
export function draw(markup: Markup): string {
  if (!wantsColor()) return markup.plain();
  let style: Style = new Map();
  return markup.source.replace(/#\[([^\]]*)\]|(?:##|[^#])+/g, (text, words?: string) => {
    if (words !== undefined) {
      style = words
        .toLowerCase()
        .split(/[\s,]+/)
        .reduce(restyled, style);
      return '';
    }
    const plain = text.replaceAll('##', '#');
    const codes = [...style.values()].map((code) => `\x1b[${code}m`).join('');
    return codes ? `${codes}${plain}\x1b[0m` : plain;
  });
}
