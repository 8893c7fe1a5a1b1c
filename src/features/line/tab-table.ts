import { cellsOf } from '../../../streams/text/cells';
import type { Icons } from '../../../streams/runtime/provider';
import type { DatumOf, Table } from '../../tmux/demand/tables';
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
import { fitTabs, WIDEST_LAYOUT, type Tab, type TabFit, type TabLayout } from './tab-layouts';
import { tabMarks, type TabMark } from './tab-marks';
import { hasStyledName, tabNames } from './tab-names';
import { tabFrames } from './tab-shapes';
import { FLAG_SIGNS, HIDDEN_COUNT, tabLoop } from './tabs';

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

function signsOf(facts: TabFacts, mark: TabMark | undefined, icons: Icons): Omit<Tab, 'name'> {
  const { index, hasBell, hasActivity, isZoomed, isMarked } = facts;
  const cells = (flag: keyof typeof FLAG_SIGNS) => cellsOf(FLAG_SIGNS[flag][icons]);
  const signCellsIfCurrent =
    (isZoomed ? cells('zoom') : 0) +
    (isMarked ? cells('marked') : 0) +
    cellsOfMarkup(mark?.sign ?? '');
  const alert = hasBell ? cells('bell') : hasActivity ? cells('activity') : 0;
  const signCells = signCellsIfCurrent + alert;
  const isUrgent = mark?.sign ? mark.color : hasBell;
  const kind = isUrgent ? 'urgent' : signCells > 0 ? 'signed' : 'other';
  return { index, kind, signCells, signCellsIfCurrent };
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
  const names = tabNames(context);
  const frames = tabFrames(looks[0], settings.tabs);
  const layouts = frames.map(({ layout }) => layout);

  const keys = new Map<string, string>();
  const inTable: Define = (format) => {
    if (!keys.has(format)) keys.set(format, `format${keys.size}`);
    return NAME + (keys.get(format) ?? '');
  };
  const loopsIn = (layout: TabLayout, isStyled: boolean, define: Define) =>
    looks.map((look) =>
      tabLoop(
        { look, layout, tabs: settings.tabs },
        { icons, mark, names: names.formats(isStyled), define },
      ),
    );
  // This one is in options, which outlast the table: that is cleared while no client is attached.
  const unfitted = loopsIn(WIDEST_LAYOUT, false, pieces.define);
  const plainLoops = layouts.map((one) =>
    one === WIDEST_LAYOUT ? unfitted : loopsIn(one, false, inTable),
  );
  let styledLoops: string[][] | undefined;
  const count = inTable(HIDDEN_COUNT);

  function tabOf(pane: string, facts: TabFacts, datumOf: DatumOf<unknown>): Tab {
    const { icon, ...texts } = names.textsOf(facts, (one) =>
      (datumOf as DatumOf<string>)(one, pane),
    );
    const ownMark = source && (datumOf as DatumOf<TabMark>)(source, pane);
    return { ...signsOf(facts, ownMark, icons), ...texts, iconCells: cellsOf(icon) };
  }

  /** Most changes, such as a switch of window, leave a session's tabs as they were. */
  let fitted = new Map<string, { choices: string[]; numbers: Set<number> }>();
  function fit(tabs: readonly Tab[]) {
    const numbers = new Set<number>();
    function choiceOf({ layout, cells, shown = 0 }: TabFit): string {
      const number = shown * layouts.length + layouts.indexOf(layout);
      numbers.add(number);
      return `${number * CHOICE_BASE + cells}`;
    }
    return { choices: fitTabs(tabs, frames).map((fits) => byWidth(fits, choiceOf)), numbers };
  }

  const table: Table = {
    ...pieces.table(NAME),
    sources: [...(source ? [source] : []), ...names.sources],
    entries(view, datumOf) {
      const isStyled = view.panes.some(({ tab }) => tab && hasStyledName(tab));
      const loops = isStyled
        ? (styledLoops ??= layouts.map((one) => loopsIn(one, true, inTable)))
        : plainLoops;
      const entries = new Map(Array.from(keys, ([format, key]) => [key, format]));
      const usedLast = view.panes.find(({ id }) => id === view.lastUsed)?.session;
      const before = fitted;
      fitted = new Map();
      for (const [session, windows] of windowsBySession(view)) {
        const tabs = windows.map(({ pane, facts }) => tabOf(pane, facts, datumOf));
        const description = JSON.stringify(tabs);
        const { choices, numbers } = before.get(description) ?? fit(tabs);
        fitted.set(description, { choices, numbers });
        for (const number of numbers) {
          const shown = Math.floor(number / layouts.length);
          const hidden = shown ? expandWith(count, { [SLOT.shown]: shown }) : '';
          loops[number % layouts.length]?.forEach((loop, look) =>
            entries.set(`loop${look}.${number}`, loop + hidden),
          );
        }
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
  return { table, unfitted: forClient(looks, unfitted.map(pieces.define).map(expanded)) };
}
