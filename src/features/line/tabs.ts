import type { Icons } from '../../../streams/runtime/provider';
import { atMost, expanded, expandWith, minus, plus, SLOT, when, type Define } from './formats';
import { solid, type Palette } from './palette';
import { ON_BAR, type Look } from './shapes';
import type { TabKind } from './tab-layouts';
import type { TabMark } from './tab-marks';
import type { TabNames } from './tab-names';
import { dividerOf, drawTab, isBare, type TabStyle } from './tab-shapes';

// The formats that draw the tabs. Numbers, names and flags come from tmux, so they are always current.

const INDEX = '#{window_index}';
const BELL = '#{window_bell_flag}';
export const FLAG_SIGNS = {
  zoom: { plain: ' [Z]', nerd: ' \uf065' },
  marked: { plain: ' [M]', nerd: ' \uf02e' },
  bell: { plain: ' !', nerd: ' \uf0f3' },
  activity: { plain: ' •', nerd: ' •' },
};

/** Makes the style of the other tabs the default. On a bar of the session's own colour, they take its text colour too. */
export const tabDefault = ({ palette: { bar, muted } }: Look) =>
  `#[none ${ON_BAR} fg=${when(`#{m:*bg=${bar}*,#{status-style}}`, muted, 'default')}]#[push-default]`;

/** The mark's colour, or yellow for a bell. */
function urgentColors(palette: Palette, markColor: string, define: Define) {
  const is = (color: string) => `#{==:${markColor},${color}}`;
  function pick(colorOf: (name: 'red' | 'yellow' | 'green') => string): string {
    const [red, yellow, green] = [colorOf('red'), colorOf('yellow'), colorOf('green')];
    if (red === yellow && red === green) return red;
    return expanded(define(when(is('red'), red, when(is('green'), green, yellow))));
  }
  const filled = {
    foreground: pick((name) => solid(palette, name).foreground),
    background: pick((name) => solid(palette, name).background),
  };
  return { filled, text: pick((name) => palette[name]) };
}

/** Up to tmux 3.7 a range also takes the cell after it, so it ends before the tab's last cell. */
const inRange = (tab: string) =>
  `#[range=window|${INDEX}]${tab.replace(/[ \ue0b0-\ue0bf]?$/, '#[norange]$&')}`;

/**
 * One loop over the windows. tmux copies and scans its body for each window, so all but a plain tab
 * is kept under a name of its own.
 */
export function tabLoop(
  style: TabStyle,
  { icons, mark, names, define }: { icons: Icons; mark: TabMark; names: TabNames; define: Define },
): string {
  const { look, layout } = style;
  const apart = (format: string) => expanded(define(format));
  const { zoom, marked, bell, activity } = FLAG_SIGNS;
  const idle = when(
    '#{window_activity_flag}',
    activity[icons],
    when('#{window_silence_flag}', activity[icons]),
  );
  const alert = when(BELL, bell[icons], idle);
  const signs = apart(
    when('#{window_zoomed_flag}', zoom[icons]) +
      when('#{window_marked_flag}', marked[icons]) +
      alert +
      mark.sign,
  );
  const alarm = urgentColors(look.palette, mark.color, define);
  function tab(kind: TabKind): string {
    const cells = layout.names[kind];
    const text = cells > 0 ? names.format(kind, cells, define) : undefined;
    const short = text && cells < Infinity ? apart(text) : text;
    // tmux has one default style, so a filled tab borrows it for its name and then gives it back.
    const borrows = names.hasStyles && short !== undefined && !isBare(style, kind);
    const name =
      names.hasStyles && short
        ? `${borrows ? '#[push-default]' : ''}${short}#[default]${borrows ? '#[pop-default]' : ''}`
        : short;
    const drawn = inRange(
      drawTab(style, kind, { number: INDEX, name, signs: kind === 'other' ? '' : signs }, alarm),
    );
    return borrows ? drawn + apart(tabDefault(look)) : drawn;
  }

  // A program also rings when it has finished, so a mark says more than the bell.
  const isUrgent = mark.sign ? when(mark.sign, mark.color, BELL) : BELL;
  const [urgent, signed, plain] = [apart(tab('urgent')), apart(tab('signed')), tab('other')];
  const flagged = apart(when(isUrgent, urgent, when(signs, signed, plain)));
  const other = when(
    '#{window_flags}',
    flagged,
    mark.sign ? when(mark.sign, flagged, plain) : plain,
  );
  const current = apart(`#[list=focus]${tab('current')}#[list=on]`);

  const { reach } = layout;
  const divider = dividerOf(style) && when('#{window_end_flag}', '', apart(dividerOf(style)));
  if (reach === undefined) return `#{W:${other}${divider},${current}${divider}}`;
  const isNear = when(atMost(SLOT.firstNear, INDEX), atMost(INDEX, SLOT.lastNear), '0');
  const loop = define(`#{W:${when(isNear, apart(other), when(isUrgent, urgent))},${current}}`);
  return expandWith(loop, {
    [SLOT.firstNear]: minus(INDEX, reach),
    [SLOT.lastNear]: plus(INDEX, reach),
  });
}

/** Such as `+12`, for the tabs that are not drawn. */
export const HIDDEN_COUNT = when(
  atMost('#{session_windows}', SLOT.shown),
  '',
  `#[default] +${minus('#{session_windows}', SLOT.shown)}`,
);
