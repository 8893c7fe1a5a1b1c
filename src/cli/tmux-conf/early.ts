import { textOf, type Word } from './words';

/** Stands for what only a running tmux could tell. */
export const UNKNOWN = '\0';

/** The index just after the bracket that closes the one at `open`. */
function closeOf(text: string, open: number): number {
  const [opening, closing] = text[open] === '(' ? ['(', ')'] : ['#{', '}'];
  let depth = 1;
  for (let at = open + 1; at < text.length; at++) {
    if (text.startsWith(opening, at)) depth++;
    else if (closing === '}' && text[at] === '#') at++;
    else if (text[at] === closing && --depth === 0) return at + 1;
  }
  return text.length;
}

/** What `set -F` leaves of a value, and the formats in it that it expands once and for all. */
export function expandEarly(word: Word): { kept: Word; expanded: string[] } {
  const text = textOf(word);
  const [kept, expanded]: [Word, string[]] = [[], []];
  for (let at = 0, letter; (letter = word[at]);) {
    const pair = text.slice(at, at + 2);
    const end =
      pair === '#{' || pair === '#(' ? closeOf(text, at + 1) : at + (pair === '##' ? 2 : 1);
    if (text.startsWith('#{l:', at)) kept.push(...word.slice(at + '#{l:'.length, end - 1));
    else if (pair === '#{' || pair === '#(') {
      expanded.push(text.slice(at, end));
      kept.push({ ...letter, byte: UNKNOWN });
    } else kept.push({ ...letter, to: word[end - 1]?.to ?? letter.to, isDoubled: true });
    at = end;
  }
  return { kept, expanded };
}
