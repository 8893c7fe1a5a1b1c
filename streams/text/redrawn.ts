import { stripAnsi } from './ansi';
import { splitLines } from './lines';

/** Each of these moves the cursor to the start of the line. */
const RETURN = /\r|\x1b\[[01]?G/;
const MOVES_BACK = /[\r\b]|\x1b\[[01]?G/;

/** Applies backspaces. `behind` is how far before the end of the text they leave the cursor. */
function overwritten(printed: string): { text: string; behind: number } {
  if (!printed.includes('\b')) return { text: printed, behind: 0 };
  const cells: string[] = [];
  let cursor = 0;
  for (const character of printed) {
    if (character === '\b') cursor = Math.max(0, cursor - 1);
    else cells[cursor++] = character;
  }
  return { text: cells.join(''), behind: cells.length - cursor };
}

/** The last version of a line that a program has redrawn in place. */
export const lastDrawn = (line: string) =>
  overwritten(line.split(RETURN).findLast(Boolean) ?? '').text;

/**
 * As `splitLines`, but a line that is being redrawn is also handed on before it ends, and only its
 * last version is kept. Any other unfinished line waits, since the rest may be on its way.
 */
export function splitRedrawnLines(
  onLine: (line: string) => void,
  limit: number,
): (chunk: string) => void {
  let take = splitLines(onLine, limit);
  let unfinished = '';
  return (chunk) => {
    take(chunk);
    const end = chunk.lastIndexOf('\n');
    unfinished = end < 0 ? unfinished + chunk : chunk.slice(end + 1);
    if (!MOVES_BACK.test(unfinished)) return;

    const versions = unfinished.split(RETURN);
    const shown = versions.findLastIndex((version) => stripAnsi(version).trim());
    const { text, behind } = overwritten(versions[shown] ?? '');
    const begun = shown < versions.length - 1 ? `\r${versions.at(-1) ?? ''}` : '';
    unfinished = `\r${text}${'\b'.repeat(behind)}${begun}`;
    take = splitLines(onLine, limit);
    take(unfinished);
    if (text) onLine(text);
  };
}
