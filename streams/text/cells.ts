import { eastAsianWidth } from 'get-east-asian-width';

/*
 * tmux adds up the widths of code points, and each version differs a little: 3.3 draws ❤️ in one
 * cell and 3.4 in two, and 3.2 draws each person of a family emoji. These functions give the most
 * that any version takes, so a line that is fitted with them never overflows.
 */

export const EMOJI_SELECTOR = '\ufe0f';
/** A few format characters, such as the soft hyphen, are drawn. */
const NO_CELL =
  /(?![\xad\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2\u{110bd}\u{110cd}])[\p{Mn}\p{Me}\p{Cf}\p{Cc}]/u;
const WIDE_IN_TMUX = /[\p{Emoji_Modifier_Base}\u3248-\u324f\u4dc0-\u4dff]/u;
const FLAG = /\p{RI}{1,2}/gu;

/** The cells that tmux takes to draw this text. */
export function cellsOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let [cells, last] = [0, 0];
  for (const character of text.replace(FLAG, 'xx')) {
    if (character === EMOJI_SELECTOR) last = last === 1 ? 1 : 0;
    else if (NO_CELL.test(character)) continue;
    else last = WIDE_IN_TMUX.test(character) ? 2 : eastAsianWidth(character.codePointAt(0) ?? 0);
    cells += last;
  }
  return cells;
}

/** The end of a text that takes at most this many cells, after `…` if anything was cut. */
export function lastCells(text: string, most: number): string {
  if (cellsOf(text) <= most) return text;
  const characters = Array.from(text).slice(-4 * most);
  while (cellsOf(characters.join('')) > most || cellsOf(characters[0] ?? 'x') === 0) {
    characters.shift();
  }
  return `…${characters.join('')}`;
}
