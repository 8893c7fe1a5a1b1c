import { narrowing } from './fit';
import { cellsOfText } from './formats';

/** How a tab is drawn. `signed` has a sign, but needs no attention. */
export type TabKind = 'current' | 'urgent' | 'signed' | 'other';

export interface TabLayout {
  /** The cells after which each kind of tab's name is cut. With 0, it has only its number. */
  names: Readonly<Record<TabKind, number>>;
  /** Between the number and the name. */
  divider: string;
  /** After a tab that has no shape. */
  padding: string;
  /** Only urgent tabs, and those whose index is this near the current one, are drawn. */
  reach?: number;
}

const names = (current: number, urgent: number, other: number) => ({
  current,
  urgent,
  signed: other,
  other,
});
const WHOLE_NAMES = names(Infinity, Infinity, Infinity);
const NUMBERS = { names: names(12, 0, 0), divider: ':', padding: '' };

export const WIDEST_LAYOUT: TabLayout = { names: WHOLE_NAMES, divider: ' ', padding: ' ' };

/** From wide to narrow. */
export const TAB_LAYOUTS: readonly TabLayout[] = [
  WIDEST_LAYOUT,
  { names: WHOLE_NAMES, divider: ':', padding: '' },
  ...[12, 8, 6, 4, 3, 2].map((cells) => ({ ...NUMBERS, names: names(12, 12, cells) })),
  { names: names(12, 8, 0), divider: ' ', padding: ' ' },
  NUMBERS,
  ...[12, 8, 4, 2, 0].map((reach) => ({ ...NUMBERS, reach })),
];

/** No screen is wider. Without this limit, renaming one of 500 windows would change the fit of all. */
const MOST_CELLS = 1000;

export interface Tab {
  index: number;
  name: string;
  kind: Exclude<TabKind, 'current'>;
  signCells: number;
  /** Selecting a window clears its bell and activity flags. */
  signCellsIfCurrent: number;
}

/** The cells around each kind of tab's text. */
export type TabFrames = Readonly<Record<TabKind, number>>;

export interface TabFit {
  layout: TabLayout;
  cells: number;
  /** How many tabs are drawn, if some are not. */
  shown?: number;
}

function tabCells(tab: Tab, kind: TabKind, layout: TabLayout, frames: TabFrames): number {
  const most = layout.names[kind];
  const name = most > 0 ? layout.divider.length + cellsOfText(tab.name, most) : 0;
  const signs = kind === 'current' ? tab.signCellsIfCurrent : tab.signCells;
  const padding = kind === 'other' ? layout.padding.length : 0;
  return frames[kind] + String(tab.index).length + name + signs + padding;
}

/** Gives the fit of one layout for each choice of current tab. */
function fitter(tabs: readonly Tab[], layout: TabLayout, frames: TabFrames) {
  const { reach } = layout;
  const all = tabs.map((tab) => ({ tab, cells: tabCells(tab, tab.kind, layout, frames) }));
  const isAlwaysDrawn = ({ tab }: { tab: Tab }) => reach === undefined || tab.kind === 'urgent';
  const sum = (some: typeof all) => some.reduce((total, { cells }) => total + cells, 0);
  const always = all.filter(isAlwaysDrawn);
  const alwaysCells = sum(always);

  return (current: Tab, at: number): TabFit => {
    const near = all
      .slice(Math.max(0, at - (reach ?? 0)), at + (reach ?? 0) + 1)
      .filter((one) => !isAlwaysDrawn(one))
      .filter(({ tab }) => Math.abs(tab.index - current.index) <= (reach ?? 0));
    const asCurrent = tabCells(current, 'current', layout, frames) - (all[at]?.cells ?? 0);
    const cells = alwaysCells + sum(near) + asCurrent;
    const shown = always.length + near.length;
    if (shown === tabs.length) return { layout, cells };
    return { layout, cells: cells + frames.other + `+${tabs.length - shown}`.length, shown };
  };
}

/** For each tab of a session, in order of index: the layouts to choose from while it is current. */
export function fitTabs(tabs: readonly Tab[], frames: TabFrames): TabFit[][] {
  const fitters = TAB_LAYOUTS.map((layout) => fitter(tabs, layout, frames));
  return tabs.map((tab, at) =>
    narrowing(fitters.map((fit) => fit(tab, at))).filter(
      ({ cells }, i, all) => cells <= MOST_CELLS || i === all.length - 1,
    ),
  );
}
