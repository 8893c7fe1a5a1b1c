// Pango markup, as Waybar's and i3blocks' scripts print it: https://docs.gtk.org/Pango/pango_markup.html

/** What a terminal can draw of Pango's attributes, under tmux's names. */
export interface TextStyle {
  fg?: string;
  bg?: string;
  bold?: boolean;
  italics?: boolean;
  underscore?: boolean;
  strikethrough?: boolean;
}

export interface Run {
  text: string;
  style: TextStyle;
}

const TAG =
  /<(\/?)(span|markup|b|i|u|s|big|small|sub|sup|tt)((?:\s+[\w-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*(\/?)>/g;
const ATTRIBUTE = /(?<![\w-])([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ENTITY = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g;
const NAMED_ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};
const SHORT_TAGS: Readonly<Record<string, TextStyle>> = {
  b: { bold: true },
  i: { italics: true },
  u: { underscore: true },
  s: { strikethrough: true },
};

/** These stay names, so that a theme can draw them in its own colours. */
const TERMINAL_COLOR = /^(?:red|green|yellow|blue|magenta|cyan)$/;
/** The rest of CSS's basic colours. tmux 3.2 knows no such names. */
const OTHER_COLORS = new Map(
  Object.entries({
    black: '#000000',
    white: '#ffffff',
    gray: '#808080',
    grey: '#808080',
    silver: '#c0c0c0',
    maroon: '#800000',
    olive: '#808000',
    lime: '#00ff00',
    aqua: '#00ffff',
    teal: '#008080',
    navy: '#000080',
    fuchsia: '#ff00ff',
    purple: '#800080',
    orange: '#ffa500',
  }),
);
/** By the number of hex digits, how many of them each channel has. With 4, 8 or 16, the last is opacity. */
const CHANNEL_DIGITS: Readonly<Record<number, number>> = {
  3: 1,
  4: 1,
  6: 2,
  8: 2,
  9: 3,
  12: 4,
  16: 4,
};

/** A colour as tmux writes it. Undefined if it is not known, or is fully transparent. */
export function pangoColor(written: string): string | undefined {
  const color = written.trim().toLowerCase();
  const digits = /^#([\da-f]+)$/.exec(color)?.[1] ?? '';
  const size = CHANNEL_DIGITS[digits.length];
  if (!size) return TERMINAL_COLOR.test(color) ? color : OTHER_COLORS.get(color);
  if (/^0+$/.test(digits.slice(3 * size))) return undefined;
  const channel = (i: number) =>
    digits
      .slice(i * size, (i + 1) * size)
      .repeat(2)
      .slice(0, 2);
  return `#${channel(0)}${channel(1)}${channel(2)}`;
}

function styleOfAttribute(name: string, value: string): TextStyle {
  const color = pangoColor(value);
  switch (name.replace('-', '_')) {
    case 'color':
    case 'fgcolor':
    case 'foreground':
      return color ? { fg: color } : {};
    case 'bgcolor':
    case 'background':
      return color ? { bg: color } : {};
    case 'weight':
    case 'font_weight':
      return { bold: /bold|heavy/i.test(value) || Number(value) >= 600 };
    case 'style':
    case 'font_style':
      return { italics: value !== 'normal' };
    case 'underline':
      return { underscore: value !== 'none' };
    case 'strikethrough':
      return { strikethrough: /^(?:true|yes|t|y)$/.test(value) };
    default:
      return {};
  }
}

function styleOfTag(name: string, attributes: string): TextStyle {
  return [...attributes.matchAll(ATTRIBUTE)].reduce<TextStyle>(
    (style, [, key = '', double, single]) => ({
      ...style,
      ...styleOfAttribute(key, double ?? single ?? ''),
    }),
    SHORT_TAGS[name] ?? {},
  );
}

const unescaped = (text: string) =>
  text.replace(ENTITY, (entity, name: string | undefined, number: string) => {
    if (name) return NAMED_ENTITIES[name] ?? entity;
    const code = Number(`0${number}`);
    const isCharacter = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    return isCharacter ? String.fromCodePoint(code) : entity;
  });

/**
 * The runs of text, each with its style on top of `base`. Scripts often forget to escape a song's
 * title, so any other `<` or `&` is text, and so is the whole if its tags do not pair up.
 */
export function parsePango(markup: string, base: TextStyle = {}): Run[] {
  const asText = [{ text: markup, style: base }];
  const open: { name: string; style: TextStyle }[] = [];
  const runs: Run[] = [];
  let position = 0;
  for (const {
    0: tag,
    1: closes,
    2: name = '',
    3: attributes = '',
    4: isEmpty,
    index,
  } of markup.matchAll(TAG)) {
    const style = open.at(-1)?.style ?? base;
    runs.push({ text: unescaped(markup.slice(position, index)), style });
    position = index + tag.length;
    if (closes && open.pop()?.name !== name) return asText;
    if (!closes && !isEmpty) {
      open.push({ name, style: { ...style, ...styleOfTag(name, attributes) } });
    }
  }
  if (open.length > 0) return asText;
  return [...runs, { text: unescaped(markup.slice(position)), style: base }].filter(
    ({ text }) => text,
  );
}

/** Such as `fg=#ff0000,bold`. */
export const tmuxStyleOf = (style: TextStyle) =>
  Object.entries<string | boolean | undefined>({ ...style })
    .flatMap(([name, value]) => (value === true ? name : value ? `${name}=${value}` : []))
    .join(',');
