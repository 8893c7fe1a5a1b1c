import { cellsOf } from '../../../streams/text/cells';
import type { Icons } from '../../../streams/runtime/provider';
import type { Table } from '../../tmux/demand/tables';
import type { TabFacts } from '../../tmux/view/panes';
import type { View } from '../../tmux/view/view';
import {
  atMost,
  cellsOfMarkup,
  expanded,
  expandWith,
  forClient,
  lookIndex,
  lookUp,
  lookUpOr,
  SLOT,
  valueOf,
  when,
  type Define,
} from './formats';
import type { LineContext } from './published';
import {
  fitTabs,
  TAB_LAYOUTS,
  WIDEST_LAYOUT,
  type Tab,
  type TabFit,
  type TabLayout,
} from './tab-layouts';
import { tabMarks, type TabMark } from './tab-marks';
import { FLAG_SIGNS, hiddenCount, tabFrames, tabLoop } from './tabs';

/*
 * The table has these keys:
 *
 *   choice$0@3   a format that picks a layout by the tabs' room, while window @3 is current in session $0
 *   choice       the same, for a window that the daemon has not seen yet
 *   seen$0@3     what that window was like when its choices were computed
 *   loop0.2      a format that draws the tabs in the first look, and in one layout
 *   format7      a piece of such a format
 */
const NAME = '@statusd_tabs_';
const WINDOW_KEY = '#{session_id}#{window_id}';

/** A choice is one number, so that tmux picks only once: 200079 is layout 2, which takes 79 cells. */
const CHOICE_BASE = 100_000;

/** Whether the daemon has fitted the tabs. */
export const HAS_TABS = valueOf(`${NAME}choice`);
/** The choice for the current window, where the tabs may take this many cells. */
export const chooseTabs = (room: string) =>
  expandWith(lookUpOr(`${NAME}choice${WINDOW_KEY}`, `${NAME}choice`), { [SLOT.tabRoom]: room });
export const CHOSEN_CELLS = `#{e|m:${SLOT.choice},${CHOICE_BASE}}`;
export const chosenTabs = ({ looks }: LineContext) =>
  expanded(lookUp(`${NAME}loop${lookIndex(looks)}.#{e|/:${SLOT.choice},${CHOICE_BASE}}`));

const SIGNATURE =
  '#{n:session_name} #{n:window_name} #{window_bell_flag}#{||:#{window_activity_flag},#{window_silence_flag}}#{window_zoomed_flag}';
function signatureOf({ sessionName, name, hasBell, hasActivity, isZoomed }: TabFacts): string {
  const flags = [hasBell, hasActivity, isZoomed].map(Number).join('');
  return `${Buffer.byteLength(sessionName)} ${Buffer.byteLength(name)} ${flags}`;
}

const SEEN = lookUp(`${NAME}seen${WINDOW_KEY}`);
/** True for a window whose tab has probably changed width since it was fitted. */
export const IS_REFIT_DUE = when(SEEN, `#{!=:${SEEN},${SIGNATURE}}`, '0');

function tabOf(facts: TabFacts, mark: TabMark | undefined, icons: Icons): Tab {
  const { index, name, hasBell, hasActivity, isZoomed } = facts;
  const cells = (flag: keyof typeof FLAG_SIGNS) => cellsOf(FLAG_SIGNS[flag][icons]);
  const signCellsIfCurrent = (isZoomed ? cells('zoom') : 0) + cellsOfMarkup(mark?.sign ?? '');
  const alert = hasBell ? cells('bell') : hasActivity ? cells('activity') : 0;
  const signCells = signCellsIfCurrent + alert;
  const kind = hasBell || mark?.color ? 'urgent' : signCells > 0 ? 'signed' : 'other';
  return { index, name, kind, signCells, signCellsIfCurrent };
}

/** Each session's windows in order of index, each by its active pane. */
function windowsBySession({ panes }: View) {
  const sessions = new Map<string, { key: string; pane: string; facts: TabFacts }[]>();
  for (const { id, session, window, active, tab } of panes) {
    if (!active || !tab) continue;
    const windows = sessions.get(session) ?? [];
    windows.push({ key: session + window, pane: id, facts: tab });
    sessions.set(session, windows);
  }
  return sessions;
}

/** A format for the first of these fits that fits in the tabs' room, or else the last. It bisects. */
function byWidth(fits: readonly TabFit[], result: (fit: TabFit) => string): string {
  const half = fits.length >> 1;
  const [first, lastWide] = [fits[0], fits[half - 1]];
  if (!lastWide) return first ? result(first) : '';
  return when(
    atMost(lastWide.cells, SLOT.tabRoom),
    byWidth(fits.slice(0, half), result),
    byWidth(fits.slice(half), result),
  );
}

/** The table that fits the tabs, and the format that draws them until it has. */
export function tabTable(context: LineContext) {
  const { looks, pieces, settings } = context;
  const { icons } = settings;
  const { source, formats: mark } = tabMarks(context);
  const frames = tabFrames(looks[0]);

  const keys = new Map<string, string>();
  const inTable: Define = (format) => {
    if (!keys.has(format)) keys.set(format, `format${keys.size}`);
    return NAME + (keys.get(format) ?? '');
  };
  const loopsIn = (layout: TabLayout, define: Define) =>
    looks.map((look) => tabLoop(layout, look, { icons, mark, define }));
  // This one is in options, which outlast the table: that is cleared while no client is attached.
  const unfitted = loopsIn(WIDEST_LAYOUT, pieces.define);
  const loops = TAB_LAYOUTS.map((one) =>
    one === WIDEST_LAYOUT ? unfitted : loopsIn(one, inTable),
  );
  const counts = looks.map((look) => inTable(hiddenCount(look)));

  const table: Table<TabMark> = {
    ...pieces.table(NAME),
    sources: source ? [source] : [],
    entries(view, datumOf) {
      const entries = new Map(Array.from(keys, ([format, key]) => [key, format]));
      function choiceOf({ layout, cells, shown = 0 }: TabFit): string {
        const index = TAB_LAYOUTS.indexOf(layout);
        const number = shown * TAB_LAYOUTS.length + index;
        counts.forEach((count, look) => {
          const hidden = shown ? expandWith(count, { [SLOT.shown]: shown }) : '';
          entries.set(`loop${look}.${number}`, `${loops[index]?.[look]}${hidden}`);
        });
        return `${number * CHOICE_BASE + cells}`;
      }

      const usedLast = view.panes.find(({ id }) => id === view.lastUsed)?.session;
      for (const [session, windows] of windowsBySession(view)) {
        const tabs = windows.map(({ pane, facts }) =>
          tabOf(facts, source && datumOf(source, pane), icons),
        );
        const choices = fitTabs(tabs, frames).map((fits) => byWidth(fits, choiceOf));
        windows.forEach(({ key, facts }, i) => {
          entries.set(`choice${key}`, choices[i] ?? '').set(`seen${key}`, signatureOf(facts));
        });
        if (session === usedLast || !entries.has('choice')) {
          entries.set('choice', choices.at(-1) ?? '');
        }
      }
      return entries;
    },
  };
  return { table, unfitted: forClient(unfitted.map(pieces.define).map(expanded)) };
}
