import stringWidth from 'string-width';
import { shortDuration, sum } from '../../../streams/text/numbers';
import type { Markup } from '../../../streams/text/markup';
import { printable } from '../../../streams/text/printable';
import { paint } from './color';
import { draw } from './draw';
import { hanging, screenWidth, wrap } from './wrap';

export function padTo(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - stringWidth(text)));
}

/** A string is outside text. */
export type Cell = string | Markup;

const GAP = '  ';
const BELOW = '    ';
/** A column that wraps is hard to read if it is narrower. */
const LEAST_WRAPPED = 20;

const longest = (texts: readonly string[]) =>
  texts.reduce((most, text) => Math.max(most, stringWidth(text)), 0);

/** The columns' widths, with the widest narrowed to fit. Undefined if words would have to break. */
function fit(rows: readonly string[][], room: number): number[] | undefined {
  const columns = (rows[0] ?? []).map((_, i) => rows.map((row) => row[i] ?? ''));
  const widths = columns.map(longest);
  const least = columns.map((cells) =>
    Math.max(LEAST_WRAPPED, longest(cells.flatMap((cell) => cell.split(' ')))),
  );
  for (let over = sum(widths) + GAP.length * (widths.length - 1) - room; over > 0; over--) {
    const spare = widths.map((width, i) => width - (least[i] ?? 0));
    const widest = spare.indexOf(Math.max(...spare));
    if ((spare[widest] ?? 0) <= 0) return undefined;
    widths[widest] = (widths[widest] ?? 0) - 1;
  }
  return widths;
}

function sideBySide(row: readonly string[], widths: readonly number[]): string[] {
  const cells = row.map((cell, i) => wrap(cell, widths[i]));
  return Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, line) =>
    cells
      .map((cell, i) => padTo(cell[line] ?? '', widths[i] ?? 0))
      .join(GAP)
      .trimEnd(),
  );
}

/** Each row's lines. Columns for which there is no room go below the others, the last first. */
function layOut(rows: readonly string[][], room: number): string[][] {
  if (rows[0]?.length === 1) return rows.map(([cell = '']) => wrap(cell, room));
  const widths = fit(rows, room);
  if (widths) return rows.map((row) => sideBySide(row, widths));
  const above = layOut(
    rows.map((row) => row.slice(0, -1)),
    room,
  );
  return rows.map((row, i) => {
    const last = row.at(-1);
    return [...(above[i] ?? []), ...(last ? hanging(BELOW, last, room) : [])];
  });
}

/** Aligned lines, which on a terminal wrap between words. */
export function table(
  rows: readonly (readonly Cell[])[],
  header?: readonly string[],
  room = screenWidth(),
): string[] {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'string' ? printable(cell) : draw(cell))),
  );
  const heading = header ? [header.map((title) => paint('bold', title))] : [];
  return layOut([...heading, ...cells], room).flat();
}

export function describeAge(ms: number): string {
  if (ms < 1000) return `${ms}ms`;
  return shortDuration(ms / 1000);
}
