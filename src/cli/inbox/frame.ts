import stringWidth from 'string-width';
import { sum } from '../../../streams/text/numbers';
import { printable, shorten } from '../../../streams/text/printable';
import { needsUser, type Inbox, type Item, type Kind } from '../../features/inbox/items';
import { paint, type SGR } from '../output/color';
import { padTo } from '../output/table';
import { cellsOf, HEADER } from './rows';

const STYLES: Record<Kind, { sign: string; color: keyof typeof SGR }> = {
  waiting: { sign: '?', color: 'yellow' },
  failed: { sign: '✗', color: 'red' },
  ended: { sign: '■', color: 'bold' },
  done: { sign: '✓', color: 'green' },
  checks: { sign: '✗', color: 'red' },
  changes: { sign: '✎', color: 'red' },
  review: { sign: '○', color: 'blue' },
  working: { sign: '●', color: 'cyan' },
  idle: { sign: '·', color: 'dim' },
};
const COLUMN = { state: 0, where: 1, reason: 2, age: 3, branch: 4 };
/** On a narrow screen each of these gives way in turn, down to this width. */
const NARROWING = [
  [COLUMN.branch, 20],
  [COLUMN.where, 22],
  [COLUMN.reason, 30],
  [COLUMN.branch, 10],
  [COLUMN.where, 14],
  [COLUMN.reason, 16],
  [COLUMN.branch, 0],
  [COLUMN.reason, 0],
  [COLUMN.where, 0],
  [COLUMN.age, 0],
  [COLUMN.state, 0],
] as const;
const GAP = '  ';
/** The preview takes the rows that the list leaves, or at least this share of them. */
const PREVIEW = { share: 0.4, leastRows: 3 };

export interface Shown {
  inbox?: Inbox;
  selected?: Item;
  /** The result of the last key, if there is something to say. */
  message?: string;
  /** The lines on a pane's screen. */
  preview?: { pane: string; lines: string[] };
}

export interface Frame {
  lines: string[];
  /** The item on each line. */
  items: (Item | undefined)[];
}

function fit(rows: readonly string[][], room: number): number[] {
  const widths = HEADER.map((_, i) => Math.max(...rows.map((row) => stringWidth(row[i] ?? ''))));
  for (const [column, least] of NARROWING) {
    const over = sum(widths.map((width) => width && width + GAP.length)) - GAP.length - room;
    const width = widths[column] ?? 0;
    if (over > 0) {
      widths[column] =
        least === 0 && width - over < 6 ? 0 : Math.min(width, Math.max(least, width - over));
    }
  }
  return widths;
}

function aligned(cells: readonly string[], widths: readonly number[]): string[] {
  return cells.map((cell, i) => {
    const width = widths[i] ?? 0;
    if (i === COLUMN.age) return width ? cell.padStart(width) : '';
    return width ? padTo(shorten(cell, width), width) : '';
  });
}

function summary({ inbox }: Shown): string {
  if (!inbox) return 'Inbox';
  const { working, loading } = inbox;
  const items = inbox.items.filter(needsUser);
  const isSure = !loading && inbox.problems.length === 0;
  const none = isSure ? 'Nothing needs you' : 'Nothing so far';
  const count = items.length === 1 ? '1 thing needs you' : `${items.length} things need you`;
  return [
    items.length > 0 ? count : none,
    working > 0 && `${working} working`,
    loading && 'checking…',
  ]
    .filter(Boolean)
    .join(' · ');
}

function help({ selected }: Shown): string {
  if (!selected) return 'q close';
  const keys = selected.url
    ? ['Enter open page', selected.pane && 'p go to pane']
    : [
        'Enter go to pane',
        selected.id === selected.pane && selected.kind !== 'idle' && 'x clear mark',
      ];
  return [...keys, '↑↓ move', 'q close'].filter(Boolean).join('   ');
}

/** A rule with the pane's name, and the last lines of its screen that are not blank. */
function previewOf({ selected, preview }: Shown, columns: number, rows: number): string[] {
  if (!selected?.pane || rows <= PREVIEW.leastRows) return [];
  const lines = preview?.pane === selected.pane ? preview.lines.filter((text) => text.trim()) : [];
  const rule = shorten(`── ${printable(selected.where)} ${'─'.repeat(columns)}`, columns + 1);
  const last = lines.slice(1 - rows).map((text) => shorten(` ${printable(text)}`, columns));
  return [paint('dim', rule.slice(0, -1)), ...last];
}

/** The whole screen, with no line wider than it. */
export function frameOf(
  shown: Shown,
  { columns, rows }: { columns: number; rows: number },
  now: number,
): Frame {
  const { items = [], problems = [] } = shown.inbox ?? {};
  const signs: Partial<Record<Kind, string>> = shown.inbox?.signs ?? {};
  const line = (text: string) => shorten(` ${printable(text)}`, Math.max(1, columns));
  const cells = items.map((item) =>
    cellsOf(item, now).with(
      COLUMN.state,
      `${printable(signs[item.kind] ?? STYLES[item.kind].sign)} ${item.kind}`,
    ),
  );
  const widths = fit([HEADER, ...cells], columns - 3);
  const join = (row: readonly string[]) => row.filter(Boolean).join(GAP);

  const isRoomy = rows >= 8;
  const top = isRoomy ? [paint('bold', line(summary(shown))), ''] : [];
  if (isRoomy && items.length > 0) top.push(paint('dim', `  ${join(aligned(HEADER, widths))}`));
  const bottom = [
    ...problems.slice(0, isRoomy ? 2 : 0).map((text) => paint('yellow', line(`! ${text}`))),
    shown.message ? line(shown.message) : paint('dim', line(help(shown))),
  ];
  const free = Math.max(1, rows - top.length - bottom.length);
  const reserved = items.some(({ pane }) => pane) ? Math.floor(free * PREVIEW.share) : 0;
  const room = reserved > PREVIEW.leastRows ? Math.min(items.length, free - reserved) : free;
  const at = shown.selected ? items.indexOf(shown.selected) : 0;
  const first = Math.floor(Math.max(0, at) / room) * room;
  const page = items.slice(first, first + room);
  const body = page.map((item, i) => {
    const row = aligned(cells[first + i] ?? [], widths);
    if (item === shown.selected) return `\x1b[7m${padTo(`> ${join(row)}`, columns)}\x1b[m`;
    const [state = '', where = '', reason = '', age = '', branch = ''] = row;
    return `  ${join([paint(STYLES[item.kind].color, state), where, reason, paint('dim', age), paint('cyan', branch)])}`;
  });
  const blanks = (count: number) => Array<string>(Math.max(0, count)).fill('');
  const preview = previewOf(shown, columns, free - room - 1);
  const middle = [...body, ...blanks(room - body.length), '', ...preview, ...blanks(free)];
  return {
    lines: [...top, ...middle.slice(0, free), ...bottom].slice(0, rows),
    items: [...top.map(() => undefined), ...page],
  };
}
