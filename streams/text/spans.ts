import { printable, shorten } from './printable';

/** From the worst. */
export const LEVELS = ['critical', 'warn', 'good'] as const;
export type Level = (typeof LEVELS)[number];
export type Role = 'label' | 'value' | Level;

/** A run of text with one meaning. Whoever draws it chooses the colours for its role. */
export interface Span {
  /** As it should appear: not escaped. */
  text: string;
  role: Role;
  /** A tmux style that a user or a script wrote before this text. It applies until the next one. */
  style?: string;
}

export const span = (text: string, role: Role = 'value'): Span => ({ text: printable(text), role });

export const plainText = (spans: readonly Span[]) => spans.map(({ text }) => text).join('');

export const isBlank = (spans: readonly Span[]) =>
  spans.every(({ text, style }) => !text && style === undefined);

/** With a space between each two words. A word is one span, or several. */
export function spaced(words: readonly (Span | readonly Span[])[]): Span[] {
  return words.flatMap((word, i) => (i > 0 ? [span(' '), word].flat() : word));
}

export const levelOfRole = (role: Role) => LEVELS.find((level) => level === role);

export function worstLevel(spans: readonly Span[]): Level | undefined {
  return LEVELS.find((level) => spans.some(({ role }) => role === level));
}

/** At most this many cells. Spans that are cut off stay, with no text, so their styles and roles still count. */
export function shortenSpans(spans: readonly Span[], cells: number): readonly Span[] {
  const whole = plainText(spans);
  const short = shorten(whole, cells);
  if (short === whole) return spans;
  let start = 0;
  return spans.map((one) => {
    const text = short.slice(start, start + one.text.length);
    start += one.text.length;
    return { ...one, text };
  });
}

/** The spans with another text. What the two texts share at either end keeps its roles. */
export function withText(spans: readonly Span[], text: string): readonly Span[] {
  const [before, after] = [Array.from(plainText(spans)), Array.from(printable(text))];
  const most = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (start + end < most && before.at(-1 - end) === after.at(-1 - end)) end++;
  // Where a boundary between two spans falls in the new text.
  const moved = (at: number) =>
    at <= start && at < before.length ? at : after.length - Math.min(end, before.length - at);
  let [at, from] = [0, 0];
  return spans.map((one) => {
    at += Array.from(one.text).length;
    const piece = after.slice(from, moved(at)).join('');
    from = Math.max(from, moved(at));
    return { ...one, text: piece };
  });
}
