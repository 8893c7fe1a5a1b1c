import type { Table } from '../../tmux/demand/tables';
import { expanded, expandWith, forClient, minus, SLOT, valueOf, when } from './formats';
import type { Part } from './part';
import { fittedLine, hasParts, partsFormat, partTables, type Arrangement } from './part-table';
import { colorsOf, partName, specOf } from './part-spec';
import { partsFor } from './parts';
import type { Line } from './presets';
import type { LineContext } from './published';
import { hasGaps, ON_BAR, type Side } from './shapes';
import { CHOSEN_CELLS, chosenTabs, chooseTabs, HAS_TABS, tabTable } from './tab-table';
import { gapPart } from './tmux-parts';

/** From the part that is kept longest. `*` is any other. */
export const PRIORITY = [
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

function rankParts(parts: readonly Part[], priority: readonly string[] = []): Part[] {
  const order = [...priority.map(partName), ...PRIORITY];
  const rank = ({ name }: Part) => order.indexOf(order.includes(name) ? name : '*');
  return parts.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * The format of the whole line, and the tables that it reads. The daemon fills those for every pane,
 * window and width, so tmux needs nothing from it to draw a resize or a switch of window.
 */
export function layOut(line: Pick<Line, Side>, context: LineContext) {
  const { looks, pieces, settings } = context;
  function listed(side: Side, start: number): Part[] {
    const specs = line[side].map((word) => specOf(word, settings, context.catalog));
    const colors = colorsOf(specs, looks[0].palette);
    return specs.flatMap((spec, i) => {
      const isFirst = side === 'left' && i === 0;
      return partsFor(spec, context, {
        side,
        isFirst,
        index: start + i,
        color: colors[i] ?? 'blue',
      });
    });
  }
  const [left, right] = [listed('left', 0), listed('right', line.left.length)];
  // It has the name of the left part that is kept longest, so that it is ranked just after that part.
  const gapName = rankParts(left, settings.priority)[0]?.name ?? 'session';
  if (hasGaps(looks[0])) left.push(gapPart(gapName, context));
  const ranked = rankParts([...left, ...right], settings.priority);

  // Both sides come before the tabs, so that one format holds all the parts.
  const drawParts: Arrangement['drawParts'] = ({ palette: { bar, muted } }, formatOf) =>
    [
      '#[align=left]',
      ...left.map(formatOf),
      `#[align=right none ${ON_BAR}]`,
      ...right.map(formatOf),
      // On a bar of the session's own colour, the tabs take its text colour too.
      `#[none ${ON_BAR} fg=${when(`#{m:*bg=${bar}*,#{status-style}}`, muted, 'default')}]`,
      '#[push-default list=on align=#{status-justify}]',
      '#[list=left-marker]<#[list=right-marker]>#[list=on]',
    ].join('');

  const columns = ranked.reduce(
    (rest, { reservedCells }) => (reservedCells ? minus(rest, reservedCells) : rest),
    '#{client_width}',
  );
  const slots = ranked.reduce((all, part) => ({ ...all, ...part.slots }), {});
  const withParts = (parts: string, room: string, tabs: string) =>
    `${expandWith(parts, { [SLOT.partRoom]: room, ...slots })}${tabs}#[nolist]`;

  const body = pieces.define(
    withParts(partsFormat(context), minus(columns, CHOSEN_CELLS), chosenTabs(context)),
  );
  const drawLine: Arrangement['drawLine'] = (group, alarmCells) =>
    expandWith(body, {
      [SLOT.group]: group,
      [SLOT.choice]: chooseTabs(minus(columns, alarmCells)),
    });

  const tables = partTables({ ranked, drawParts, drawLine }, context);
  const tabs = tabTable(context);
  const unfittedParts = looks.map((look, i) =>
    valueOf(pieces.define(drawParts(look, (part) => part.unfitted[i]))),
  );
  const unfitted = expanded(pieces.define(withParts(forClient(unfittedParts), '0', tabs.unfitted)));
  return {
    format: when(hasParts(context), when(HAS_TABS, fittedLine(context), unfitted), unfitted),
    tables: [...tables, tabs.table] as Table[],
  };
}
