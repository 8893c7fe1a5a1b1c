import { isatty } from 'node:tty';
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';

/** Output to a pipe is not wrapped. */
export const screenWidth = () => (isatty(1) && process.stdout.columns) || Infinity;

/** Breaks between words; inside one only if it is wider than a whole line. */
export function wrap(text: string, width = screenWidth()): string[] {
  if (!Number.isFinite(width) || stringWidth(text) <= width) return text.split('\n');
  return wrapAnsi(text, Math.max(1, width), { hard: true }).split('\n');
}

/** Wraps text after a prefix, and indents the following lines to match. */
export function hanging(lead: string, text: string, width = screenWidth()): string[] {
  const indent = stringWidth(lead);
  return wrap(text, width - indent).map((line, i) => (i ? ' '.repeat(indent) : lead) + line);
}
