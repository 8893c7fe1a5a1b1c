/** Building blocks for tmux formats. They use nothing that is newer than tmux 3.2. */

export const valueOf = (name: string) => `#{${name}}`;
export const when = (condition: string, then: string, otherwise = '') =>
  `#{?${condition},${then},${otherwise}}`;
export const anyOf = (...conditions: string[]) =>
  conditions.reduceRight((rest, one) => `#{||:${one},${rest}}`);
/**
 * Before 3.6, tmux loops for ever when it measures a byte that it cannot decode, or a character
 * that has no width. Trimming from the left drops those.
 */
export const measurable = (format: string) => `#{=9999:${format}}`;
export const widthOf = (format: string) => `#{w:${measurable(format)}}`;
export const minus = (a: string, b: string) => `#{e|-:${a},${b}}`;
export const atMost = (a: string | number, b: string | number) => `#{e|<=:${a},${b}}`;

/** A variable as text, in which `#[…]` is no style, cut after this many cells; 0 is no limit. */
export const textOf = (variable: string, cells: number | string = 0) =>
  `#{q/h;=/${cells}/…:${variable}}`;

/**
 * Expands an option, after replacing each of these words in it with a number. Formats have no
 * variables, so this is how a number is computed once and used in many places.
 */
export function expandWith(
  option: string,
  numbers: Readonly<Record<string, string | number>>,
): string {
  const replacements = Object.entries(numbers).map(([word, number]) => `s/${word}/${number}/`);
  return `#{E:#{${replacements.join(';')}:${option}}}`;
}

/** Keeps a format in an option of its own, and gives the option's name. */
export type Define = (format: string) => string;
