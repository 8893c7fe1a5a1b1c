import { atMost, expandWith, minus, when, widthOf } from './formats';
import { partFor, partName, type LineContext, type Part } from './parts';
import type { Line } from './presets';
import { hasGaps, type Side } from './shapes';
import { layOutTabs } from './tabs';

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

/** It takes three bytes, and no cell. */
const TICK = '#[]';
const spaces = (count: string) => `#{p/${count}/:}`;

/**
 * How many of these widths fit on the client together, taken in order, times the length of `TICK`.
 * tmux lays them end to end as spaces, with a tick after each, and cuts that at the client's width.
 * The bytes that are left, less the cells, are the ticks. So each width is computed only once.
 */
function countFitting(widths: readonly string[]): string {
  const limit = '#{e|+:#{client_width},1}';
  const ruler = widths.map((width) => spaces(width) + TICK).join('') + spaces(limit);
  return minus(`#{n;=/${limit}/:${ruler}}`, limit);
}

/** In an ssh pane, the directory is that of the local ssh, so its branch and checks would mislead. */
function hiddenOverSsh(parts: readonly Part[]): (part: Part) => Part {
  const ssh = parts.find(({ name }) => name === 'ssh')?.full;
  return (part) =>
    ssh && part.isLocal
      ? { ...part, full: when(ssh, '', part.full), short: part.short && when(ssh, '', part.short) }
      : part;
}

/** The format of the whole line. tmux fits it to each client's width at each redraw. */
export function layOut(line: Pick<Line, Side>, context: LineContext): string {
  const { look, pieces, settings } = context;
  const listed = (side: Side) =>
    line[side].map((word, i) =>
      partFor(word, context, { side, isFirst: side === 'left' && i === 0 }),
    );
  const all = [...listed('left'), ...listed('right')];
  const parts = all.map(hiddenOverSsh(all));

  const order = [...(settings.priority ?? []).map(partName), ...PRIORITY];
  const rank = ({ name }: Part) => order.indexOf(order.includes(name) ? name : '*');
  const ranked = parts.toSorted((a, b) => rank(a) - rank(b));
  const shortening = ranked.filter(({ short }) => short);

  // Room goes first to the tabs, then to each part's short form, then to the rest of each part.
  const tabs = layOutTabs(context);
  const onBar = `#[none fg=${look.palette.muted} bg=${look.palette.bar}]`;
  const gap = hasGaps(look) ? ' ' : '';
  const widths = [
    widthOf(gap + tabs.whole),
    ...ranked.map(({ full, short = full }) => widthOf(short)),
    ...shortening.map(({ full, short = full }) => minus(widthOf(full), widthOf(short))),
  ];
  const fits = (index: number) => atMost((index + 1) * TICK.length, 'FITTING');
  function fitted(part: Part): string {
    const isShown = fits(1 + ranked.indexOf(part));
    if (!part.short) return when(isShown, part.full);
    return when(
      fits(1 + ranked.length + shortening.indexOf(part)),
      part.full,
      when(isShown, part.short),
    );
  }

  const drawn = parts.map(fitted);
  const template = [
    `#[align=left fill=${look.palette.bar}]`,
    ...drawn.slice(0, line.left.length),
    `${onBar}#[list=on align=#{status-justify}]#[list=left-marker]<#[list=right-marker]>#[list=on]`,
    when(fits(0), gap + tabs.whole, tabs.narrow),
    `#[nolist align=right]${onBar}`,
    ...drawn.slice(line.left.length),
  ].join('');
  const fitting = `#{E:${pieces.define(countFitting(widths))}}`;
  return expandWith(pieces.define(template), { FITTING: fitting });
}
