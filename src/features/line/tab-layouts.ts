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
  /** Tabs have two tones and dividers, if the user has chosen those. */
  isRoomy?: boolean;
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

export const WIDEST_LAYOUT: TabLayout = {
  names: WHOLE_NAMES,
  divider: ' ',
  padding: ' ',
  isRoomy: true,
};

const COMPACT_LAYOUTS: readonly TabLayout[] = [
  { names: WHOLE_NAMES, divider: ':', padding: '' },
  ...[12, 8, 6, 4, 3, 2].map((cells) => ({ ...NUMBERS, names: names(12, 12, cells) })),
  { names: names(12, 8, 0), divider: ' ', padding: ' ' },
  NUMBERS,
  ...[12, 8, 4, 2, 0].map((reach) => ({ ...NUMBERS, reach })),
];

/** From wide to narrow. Tabs that the user has shaped cut long names before they give up that shape. */
export const tabLayouts = (isShaped: boolean): TabLayout[] => [
  WIDEST_LAYOUT,
  ...(isShaped ? [16, 10] : []).map((cells) => ({ ...WIDEST_LAYOUT, names: names(24, 16, cells) })),
  ...COMPACT_LAYOUTS,
];

/** No screen is wider. Without this limit, renaming one of 500 windows would change the fit of all. */
const MOST_CELLS = 1000;

export interface Tab {
  index: number;
  name: string;
  /** By default, `name`. */
  nameIfCurrent?: string;
  iconCells?: number;
  kind: Exclude<TabKind, 'current'>;
  signCells: number;
  /** Selecting a window clears its bell and activity flags. */
  signCellsIfCurrent: number;
}

/** What a kind of tab has in one layout, apart from its name, icon and signs. */
export interface TabFrame {
  cells: number;
  hasNumber: boolean;
}

/** The layouts to choose from, each with its frames and the cells between two tabs. */
export type TabFrames = readonly {
  layout: TabLayout;
  frames: Readonly<Record<TabKind, TabFrame>>;
  dividerCells: number;
}[];

export interface TabFit {
  layout: TabLayout;
  cells: number;
  /** How many tabs are drawn, if some are not. */
  shown?: number;
}

function tabCells(tab: Tab, kind: TabKind, { layout, frames }: TabFrames[number]): number {
  const most = layout.names[kind];
  const text = kind === 'current' ? (tab.nameIfCurrent ?? tab.name) : tab.name;
  const name = most > 0 ? (tab.iconCells ?? 0) + cellsOfText(text, most) : 0;
  const signs = kind === 'current' ? tab.signCellsIfCurrent : tab.signCells;
  const { cells, hasNumber } = frames[kind];
  return cells + (hasNumber ? String(tab.index).length : 0) + name + signs;
}

/** Gives the fit of one layout for each choice of current tab. */
function fitter(tabs: readonly Tab[], framed: TabFrames[number]) {
  const { layout, dividerCells } = framed;
  const { reach } = layout;
  const all = tabs.map((tab) => ({ tab, cells: tabCells(tab, tab.kind, framed) }));
  const isAlwaysDrawn = ({ tab }: { tab: Tab }) => reach === undefined || tab.kind === 'urgent';
  const sum = (some: typeof all) => some.reduce((total, { cells }) => total + cells, 0);
  const always = all.filter(isAlwaysDrawn);
  const alwaysCells = sum(always) + dividerCells * (tabs.length - 1);

  return (current: Tab, at: number): TabFit => {
    const near = all
      .slice(Math.max(0, at - (reach ?? 0)), at + (reach ?? 0) + 1)
      .filter((one) => !isAlwaysDrawn(one))
      .filter(({ tab }) => Math.abs(tab.index - current.index) <= (reach ?? 0));
    const asCurrent = tabCells(current, 'current', framed) - (all[at]?.cells ?? 0);
    const cells = alwaysCells + sum(near) + asCurrent;
    const shown = always.length + near.length;
    if (shown === tabs.length) return { layout, cells };
    return { layout, cells: cells + ` +${tabs.length - shown}`.length, shown };
  };
}

/** For each tab of a session, in order of index: the layouts to choose from while it is current. */
export function fitTabs(tabs: readonly Tab[], frames: TabFrames): TabFit[][] {
  const fitters = frames.map((framed) => fitter(tabs, framed));
  return tabs.map((tab, at) =>
    narrowing(fitters.map((fit) => fit(tab, at))).filter(
      ({ cells }, i, all) => cells <= MOST_CELLS || i === all.length - 1,
    ),
  );
}
