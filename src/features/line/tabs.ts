import type { Icons } from '../../../streams/runtime/provider';
import {
  anyOf,
  atMost,
  cellsOfMarkup,
  expanded,
  expandWith,
  minus,
  plus,
  SLOT,
  textOf,
  when,
  type Define,
} from './formats';
import { solid, type Paint } from './palette';
import { shape, solidBlock, type Look } from './shapes';
import type { TabFrames, TabKind, TabLayout } from './tab-layouts';
import type { TabMark } from './tab-marks';

// The formats that draw the tabs. Numbers, names and flags come from tmux, so they are always current.

const INDEX = '#{window_index}';
const BELL = '#{window_bell_flag}';
export const FLAG_SIGNS = {
  zoom: { plain: ' [Z]', nerd: ' \uf065' },
  bell: { plain: ' !', nerd: ' \uf0f3' },
  activity: { plain: ' •', nerd: ' •' },
};

/** A tab with a sign has a background, or else a line under it, so that there is no doubt whose sign it is. */
export function tabDrawers(look: Look) {
  const { palette } = look;
  const { surface, text: foreground, bar } = palette;
  return {
    current: (text: string) => shape(look, [solidBlock(palette, `#[bold]${text}`, 'accent')]),
    urgent: (text: string, colors: Paint = solid(palette, 'yellow')) =>
      shape(look, [{ text, ...colors, isSolid: true }]),
    signed: (text: string) =>
      shape(look, [
        {
          text: surface === bar ? `#[underscore]${text}#[none]` : text,
          foreground,
          background: surface,
        },
      ]),
    // layout.ts makes this style the default.
    other: (text: string) => `#[default] ${text}`,
  };
}

export function tabFrames(look: Look): TabFrames {
  const draw = tabDrawers(look);
  const cells = (kind: TabKind) => cellsOfMarkup(draw[kind](''));
  return {
    current: cells('current'),
    urgent: cells('urgent'),
    signed: cells('signed'),
    other: cells('other'),
  };
}

/** Red for a failure; else yellow for a bell or a pane that waits; else green. */
function urgentColors({ palette }: Look, markColor: string, define: Define): Paint {
  const is = (color: string) => `#{==:${markColor},${color}}`;
  function pick(layer: keyof Paint): string {
    const [red = '', yellow = '', green = ''] = ['red', 'yellow', 'green'].map(
      (color) => solid(palette, color)[layer],
    );
    if (red === yellow && red === green) return red;
    return expanded(define(when(is('red'), red, when(anyOf(BELL, is('yellow')), yellow, green))));
  }
  return { foreground: pick('foreground'), background: pick('background') };
}

/** Up to tmux 3.7 a range also takes the cell after it, so it ends before the tab's last cell. */
const inRange = (tab: string) =>
  `#[range=window|${INDEX}]${tab.replace(/[ \ue0b0-\ue0bf]?$/, '#[norange]$&')}`;

/**
 * One loop over the windows. tmux copies and scans its body for each window, so all but a plain tab
 * is kept under a name of its own.
 */
export function tabLoop(
  layout: TabLayout,
  look: Look,
  { icons, mark, define }: { icons: Icons; mark: TabMark; define: Define },
): string {
  const draw = tabDrawers(look);
  const apart = (format: string) => expanded(define(format));
  const { zoom, bell, activity } = FLAG_SIGNS;
  const idle = when(
    '#{window_activity_flag}',
    activity[icons],
    when('#{window_silence_flag}', activity[icons]),
  );
  const alert = when(BELL, bell[icons], idle);
  const signs = apart(when('#{window_zoomed_flag}', zoom[icons]) + alert + mark.sign);
  function title(kind: TabKind): string {
    const cells = layout.names[kind];
    if (cells === 0) return INDEX;
    const name = textOf('window_name', cells);
    return INDEX + layout.divider + (cells === Infinity ? name : apart(name));
  }

  const isUrgent = anyOf(BELL, mark.color);
  const colors = urgentColors(look, mark.color, define);
  const urgent = apart(inRange(draw.urgent(title('urgent') + signs, colors)));
  const signed = apart(inRange(draw.signed(title('signed') + signs)));
  const plain = inRange(draw.other(title('other') + layout.padding));
  const flagged = apart(when(isUrgent, urgent, when(signs, signed, plain)));
  const other = when(
    '#{window_flags}',
    flagged,
    mark.sign ? when(mark.sign, flagged, plain) : plain,
  );
  const current = apart(
    `#[list=focus]${inRange(draw.current(title('current') + signs))}#[list=on]`,
  );

  const { reach } = layout;
  if (reach === undefined) return `#{W:${other},${current}}`;
  const isNear = when(atMost(SLOT.firstNear, INDEX), atMost(INDEX, SLOT.lastNear), '0');
  const loop = define(`#{W:${when(isNear, apart(other), when(isUrgent, urgent))},${current}}`);
  return expandWith(loop, {
    [SLOT.firstNear]: minus(INDEX, reach),
    [SLOT.lastNear]: plus(INDEX, reach),
  });
}

/** Such as `+12`, for the tabs that are not drawn. */
export function hiddenCount(look: Look): string {
  const count = tabDrawers(look).other(`+${minus('#{session_windows}', SLOT.shown)}`);
  return when(atMost('#{session_windows}', SLOT.shown), '', count);
}
