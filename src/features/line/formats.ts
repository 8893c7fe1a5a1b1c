import { cellsOf, EMOJI_SELECTOR } from '../../../streams/text/cells';
import { Markup } from '../../../streams/text/markup';

/*
 * Building blocks for tmux formats. They use nothing that is newer than tmux 3.2, and none of these:
 *
 * - `#{w:…}` and `#{=-N:…}`, which loop for ever on some bytes before tmux 3.6.
 * - `#{q/h:…}` and `#{=/N/MARK:…}`, which leak memory at each redraw before 3.4 and 3.7.
 */

export const valueOf = (name: string) => `#{${name}}`;
export const expanded = (name: string) => `#{E:${name}}`;
/** tmux first looks for a variable named as the whole condition, so a bare name saves a search. */
export const when = (condition: string, then: string, otherwise = '') =>
  `#{?${condition.replace(/^#\{([@\w-]+)\}$/, '$1')},${then},${otherwise}}`;
/** For conditions that are each 0, 1 or empty. */
export const anyOf = (...conditions: string[]) =>
  conditions.reduceRight((rest, one) => `#{||:${one},${rest}}`);

type Operand = string | number;
export const plus = (a: Operand, b: Operand) => `#{e|+:${a},${b}}`;
export const minus = (a: Operand, b: Operand) => `#{e|-:${a},${b}}`;
export const atMost = (a: Operand, b: Operand) => `#{e|<=:${a},${b}}`;

/** The value of a variable whose name is itself a format. */
export const lookUp = (name: string) => `#{E:##{${name}#}}`;

/** The same; if that variable is not set, the value of `otherwise`. */
export const lookUpOr = (name: string, otherwise: string) =>
  lookUp(`?${name}#,##{${name}#}#,##{${otherwise}#}`);

/** In a terminal that does not tell, `client_theme` is empty. */
export const IS_LIGHT = '#{==:#{client_theme},light}';
/** These terminal types have 8 colours, unless tmux has learned that the terminal has more. */
export const HAS_FEW_COLORS = `#{?#{m/r:^(screen|tmux|xterm|xterm-color|rxvt|linux|ansi|vt[0-9]+)$,#{client_termname}},#{?#{m/r:256|RGB,#{client_termfeatures}},0,1},0}`;

/** A client gets the last look whose condition holds for it, or else the first. */
type Looks = readonly { condition?: string }[];

/** Of one value for each look, the client's. */
export const forClient = (looks: Looks, values: readonly string[]) =>
  values.reduce((rest, value, i) =>
    value === rest ? rest : when(looks[i]?.condition ?? '0', value, rest),
  );
/** The index of a client's look. A condition is 0 or 1. */
export const lookIndex = (looks: Looks) =>
  looks.length === 2
    ? (looks[1]?.condition ?? '0')
    : forClient(
        looks,
        looks.map((_, i) => `${i}`),
      );

/** For a client without UTF-8, tmux would draw each of these as `_`. */
const IN_ASCII = {
  '✓': '+',
  '✗': 'x',
  '●': '*',
  '■': '=',
  '•': '.',
  '…': '~',
  '↑': '^',
  '↓': 'v',
  '°': '',
};
const TO_ASCII = Object.entries(IN_ASCII)
  .map(([sign, ascii]) => `s/${sign}/${ascii}/`)
  .join(';');

/** `format` is one conditional. Its signs become ASCII for a client that needs that. */
export const inClientsCharset = (format: string, define: Define) =>
  when('#{client_utf8}', format, expanded(define(`#{${TO_ASCII}:${format.slice(2)}`)));

/**
 * Formats have no local variables. To use a computed value in several places, a format has one of
 * these letters there, and `expandWith` replaces it. tmux takes time for each letter of a pattern,
 * so they are short; and they are capitals, which no name in such a format has.
 */
export const SLOT = {
  /** The id of the pane's group; see part-table.ts. */
  group: 'G',
  /** The layout of the tabs and its width; see tab-table.ts. */
  choice: 'C',
  /** The cells that the tabs may take, and those that they leave for the parts. */
  tabRoom: 'A',
  partRoom: 'R',
  /** The first and last index of the windows near the current one, and how many tabs are drawn. */
  firstNear: 'F',
  lastNear: 'L',
  shown: 'N',
  /** The cells of the user's own format at this place in the line. */
  format: (index: number) => `U${index}_`,
};

/** Expands the format in a variable, after filling these slots in it. */
export function expandWith(variable: string, slots: Readonly<Record<string, Operand>>): string {
  const replacements = Object.entries(slots).map(([slot, value]) => `s/${slot}/${value}/`);
  return `#{E:#{${replacements.join(';')}:${variable}}}`;
}

/** Keeps a format under a name of its own, and gives the name. */
export type Define = (format: string) => string;

/** Without `##`, since tmux expands these arguments twice before 3.8, and once after. */
export const DOUBLE_HASHES = String.raw`s/#+/\0\0/`;

/** tmux does not draw a tab. It keeps a lone `#` at the end of a value from escaping the next style. */
export const END_OF_VALUE = '\t';

/** How many spaces tmux adds to fill this many cells. Unlike `#{w:…}`, that code moves on after any byte. */
const padding = (text: string, cells: number) => minus(`#{n;p${cells}:${text}}`, `#{n:${text}}`);

/** A variable as text, in which `#[…]` is no style. After this many cells, `…` replaces the rest. */
export function textOf(variable: string, cells = Infinity): string {
  if (cells === Infinity) return `#{${DOUBLE_HASHES}:${variable}}`;
  // tmux 3.2 can cut between two `#`.
  const ending = when(padding(variable, cells + 1), END_OF_VALUE, '…');
  return `#{${DOUBLE_HASHES};=${cells}:${variable}}${ending}`;
}

/** The most cells that `textOf` takes for this text. tmux cuts as if an emoji selector took none. */
export function cellsOfText(text: string, cells = Infinity): number {
  const whole = cellsOf(text);
  if (whole <= cells) return whole;
  return Math.min(whole, cells + text.split(EMOJI_SELECTOR).length - 1) + 1;
}

/** The cells of text with styles, in which each `#` of the text is doubled. */
export const cellsOfMarkup = (markup: string) => cellsOf(Markup.parse(markup).plain());

const MOST_MEASURED = 1000;

/**
 * Has tmux count the cells of a format that only it can expand, such as a job's output, and add
 * `more` unless it is empty. Styles are removed first, and `##` and an emoji selector count as one cell.
 */
export function measured(format: string, more: number): string {
  const text = `#{s/[#][#]|${EMOJI_SELECTOR}/x/;s/[#][[][^]]*]//:${format}}`;
  return when(`#{n:${text}}`, minus(MOST_MEASURED + more, padding(text, MOST_MEASURED)), '0');
}
