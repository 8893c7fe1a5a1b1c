import { isatty } from 'node:tty';
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';

/** A pipe has no edge. */
export const screenWidth = () => (isatty(1) && process.stdout.columns) || Infinity;

/** Breaks between words; inside one only if it is wider than a whole line. */
export function wrap(text: string, width = screenWidth()): string[] {
  if (!Number.isFinite(width) || stringWidth(text) <= width) return text.split('\n');
  return wrapAnsi(text, Math.max(1, width), { hard: true }).split('\n');
}

/** Wraps the text beside its lead, and indents the further lines as far. */
export function hanging(lead: string, text: string, width = screenWidth()): string[] {
  const indent = stringWidth(lead);
  return wrap(text, width - indent).map((line, i) => (i ? ' '.repeat(indent) : lead) + line);
}
