/** C0 and C1 controls, and the bidirectional overrides that could reorder a whole line. */
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Outside text on one line, with nothing in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => ('\t\n'.includes(character) ? ' ' : ''));
}

/** Its tables are large, so they are loaded only for text that needs them. */
function widthOf(text: string): number {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- drawing cannot wait for an import
  return (require('string-width') as { default: (text: string) => number }).default(text);
}

/** At most this many cells, cut between two characters as a reader counts them. */
export function shorten(text: string, most: number): string {
  if (2 * text.length <= most) return text;
  if (/^[ -~]*$/.test(text)) return text.length <= most ? text : `${text.slice(0, most - 1)}…`;
  let [cells, kept] = [0, 0];
  // Combining characters take no cell, so their number needs its own limit.
  const start = text.slice(0, 32 * most);
  for (const { segment, index } of new Intl.Segmenter().segment(start)) {
    cells += widthOf(segment);
    if (cells > most) break;
    if (cells < most) kept = index + segment.length;
  }
  return cells <= most && start === text ? text : `${text.slice(0, kept)}…`;
}
