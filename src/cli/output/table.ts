import stringWidth from 'string-width';
import { humanDuration } from '../../../streams/text/figures';
import { printable } from '../../../streams/text/printable';
import { paint } from './color';

export function padTo(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - stringWidth(text)));
}

/** Aligned lines. The cells are outside text. */
export function table(rows: readonly (readonly string[])[], header?: readonly string[]): string[] {
  const cells = (header ? [header, ...rows] : rows).map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, i) =>
    cells.reduce((most, row) => Math.max(most, stringWidth(row[i] ?? '')), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, i) => padTo(cell, widths[i] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .map((line, i) => (header && i === 0 ? paint('bold', line) : line));
}

export function describeAge(ms: number): string {
  if (ms < 1000) return `${ms}ms`;
  return ms < 60_000 ? `${Math.floor(ms / 1000)}s` : humanDuration(ms / 1000);
}
