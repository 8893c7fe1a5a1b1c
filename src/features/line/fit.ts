/*
 * Decides what a line of a given width shows. Room goes in this order:
 *
 * 1. To the short form of each red part, and then of each yellow one.
 * 2. To the tabs, in the widest layout that fits.
 * 3. To the short form of each other part.
 * 4. To the rest of each part.
 */

export interface PartSize {
  shortCells: number;
  fullCells: number;
  alarm?: 'critical' | 'warn';
  /** A format for cells that only tmux knows, such as those of a job's output. They add to both forms. */
  liveCells?: string;
}

/** The room beside the tabs from which a form is drawn: `cells`, and the value of each of `live`. */
export interface Threshold {
  cells: number;
  live: readonly string[];
}

export type Thresholds = Record<'short' | 'full', Threshold>;

/** The cells that the tabs must leave free. */
export const alarmCells = (parts: readonly PartSize[]) =>
  parts.reduce((sum, { alarm, shortCells }) => sum + (alarm ? shortCells : 0), 0);

/** `parts` are in order of priority, and so is the result. */
export function thresholdsOf(parts: readonly PartSize[]): Thresholds[] {
  let sum: Threshold = { cells: 0, live: [] };
  const add = (cells: number, live?: string) =>
    (sum = { cells: sum.cells + cells, live: live ? [...sum.live, live] : sum.live });

  const alarmsFirst = (['critical', 'warn', undefined] as const).flatMap((alarm) =>
    parts.filter((part) => part.alarm === alarm),
  );
  const shorts = new Map(alarmsFirst.map((part) => [part, add(part.shortCells, part.liveCells)]));
  return parts.map((part) => {
    const short = shorts.get(part) ?? sum;
    const rest = part.fullCells - part.shortCells;
    return { short, full: rest > 0 ? add(rest) : short };
  });
}

/** Leaves out each layout that is no narrower than one before it, since it would never be chosen. */
export function narrowing<Layout extends { cells: number }>(layouts: readonly Layout[]): Layout[] {
  return layouts.filter(({ cells }, i) => layouts.slice(0, i).every((one) => one.cells > cells));
}

/**
 * The tabs' layout and each part's form, on a line of this width. statusd publishes the thresholds
 * instead, from which tmux gets the same result for any width; see layout.ts.
 */
export function fitLine<Layout extends { cells: number }>(
  parts: readonly PartSize[],
  layouts: readonly Layout[],
  width: number,
) {
  const forTabs = width - alarmCells(parts);
  const tabs = layouts.find(({ cells }) => cells <= forTabs) ?? narrowing(layouts).at(-1);
  const room = width - (tabs?.cells ?? 0);
  const forms = thresholdsOf(parts).map((thresholds) =>
    (['full', 'short'] as const).find((form) => thresholds[form].cells <= room),
  );
  return { tabs, forms };
}
