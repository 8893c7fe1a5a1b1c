import type { Table } from '../../tmux/demand/tables';
import {
  expanded,
  expandWith,
  forClient,
  inClientsCharset,
  minus,
  SLOT,
  valueOf,
  when,
} from './formats';
import type { Part } from './part';
import { fittedLine, hasParts, partsFormat, partTables, type Arrangement } from './part-table';
import { colorsOf, partName, specOf } from './part-spec';
import { partsFor } from './parts';
import type { Line } from './presets';
import type { LineContext } from './published';
import { hasGaps, ON_BAR, type Side } from './shapes';
import { CHOSEN_CELLS, chosenTabs, chooseTabs, HAS_TABS, tabTable } from './tab-table';
import { tabDefault } from './tabs';
import { gapPart } from './tmux-parts';

/** From the part that is kept longest. `*` is any other. */
const PRIORITY = [
  'mode',
  'ssh',
  'session',
  'marks',
  'git',
  'ci',
  'time',
  'pr',
  '*',
  'battery',
  'cpu',
  'path',
  'memory',
  'date',
];

const LIST_START =
  '#[list=on align=#{status-justify}]#[list=left-marker]<#[list=right-marker]>#[list=on]';

function rankParts(parts: readonly Part[], priority: readonly string[] = []): Part[] {
  const order = [...priority.map(partName), ...PRIORITY];
  const rank = ({ name }: Part) => order.indexOf(order.includes(name) ? name : '*');
  return parts.toSorted((a, b) => rank(a) - rank(b));
}

/** Lets the `ssh` part of another row hide this row's parts about the local directory. */
function unseen(part: Part): Part {
  const { name, source } = part;
  const blank = { short: [], full: [], shortCells: 0, fullCells: 0 };
  return {
    name,
    unfitted: [],
    source: source && { ...source, reduce: (sample) => source.reduce(sample) && blank },
  };
}

function partsOf(
  words: readonly string[],
  side: Side,
  start: number,
  context: LineContext,
): Part[] {
  const specs = words.map((word) => specOf(word, context));
  const colors = colorsOf(specs, context.looks[0].palette);
  return specs.flatMap((spec, i) => {
    const isFirst = side === 'left' && i === 0;
    return partsFor(spec, context, { side, isFirst, index: start + i, color: colors[i] ?? 'blue' });
  });
}

export interface Row extends Pick<Line, Side> {
  hasTabs: boolean;
  /** Another row has the `ssh` part. */
  hasSshElsewhere: boolean;
}

/**
 * The format of a whole row, and the tables that it reads. The daemon fills those for every pane,
 * window and width, so tmux needs nothing from it to draw a resize or a switch of window.
 */
export function layOut(row: Row, context: LineContext): { format: string; tables: Table[] } {
  const { looks, pieces, settings } = context;
  const left = partsOf(row.left, 'left', 0, context);
  const right = partsOf(row.right, 'right', row.left.length, context);
  const elsewhere = partsOf(row.hasSshElsewhere ? ['ssh'] : [], 'right', -1, context).map(unseen);
  // It has the name of the left part that is kept longest, so that it is ranked just after that part.
  const gapName = rankParts(left, settings.priority)[0]?.name ?? 'session';
  if (row.hasTabs && hasGaps(looks[0])) left.push(gapPart(gapName, context));
  const ranked = rankParts([...left, ...right, ...elsewhere], settings.priority);

  // Both sides come before the tabs, so that one format holds all the parts.
  const drawParts: Arrangement['drawParts'] = (look, formatOf) =>
    [
      '#[align=left]',
      ...left.map(formatOf),
      `#[align=right none ${ON_BAR}]`,
      ...right.map(formatOf),
      row.hasTabs ? tabDefault(look) + LIST_START : '',
    ].join('');

  const columns = ranked.reduce(
    (rest, { reserved }) =>
      reserved ? when(reserved.condition, minus(rest, reserved.cells), rest) : rest,
    '#{client_width}',
  );
  const slots = ranked.reduce((all, part) => ({ ...all, ...part.slots }), {});
  const withParts = (parts: string, room: string, tabs = '') =>
    expandWith(parts, { [SLOT.partRoom]: room, ...slots }) + (tabs && `${tabs}#[nolist]`);

  const body = pieces.define(
    row.hasTabs
      ? withParts(partsFormat(context), minus(columns, CHOSEN_CELLS), chosenTabs(context))
      : withParts(partsFormat(context), columns),
  );
  const drawLine: Arrangement['drawLine'] = (group, alarmCells) =>
    expandWith(body, {
      [SLOT.group]: group,
      ...(row.hasTabs && { [SLOT.choice]: chooseTabs(minus(columns, alarmCells)) }),
    });

  const tables: Table[] = partTables({ ranked, drawParts, drawLine }, context);
  const tabs = row.hasTabs ? tabTable(context) : undefined;
  const unfittedParts = looks.map((look, i) =>
    valueOf(pieces.define(drawParts(look, (part) => part.unfitted[i]))),
  );
  const unfitted = expanded(
    pieces.define(withParts(forClient(looks, unfittedParts), '0', tabs?.unfitted)),
  );
  const isFitted = tabs ? `#{&&:${hasParts(context)},${HAS_TABS}}` : hasParts(context);
  return {
    format: inClientsCharset(when(isFitted, fittedLine(context), unfitted), pieces.define),
    tables: [...tables, ...(tabs ? [tabs.table] : [])],
  };
}
