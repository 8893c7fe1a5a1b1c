import * as v from 'valibot';
import {
  choice,
  color,
  described,
  flag,
  partSettings,
  oneOf,
  optionalWhole,
  quoted,
  table,
  text,
} from '../../../streams/runtime/settings';
import type { Arguments } from '../../protocol/request';
import { splitParts } from './part-list';
import { PRESET_NAMES } from './presets';
import { SEPARATORS } from './shapes';
import { THEME_NAMES } from './themes';

function parts(description: string) {
  const schema = v.union([v.string(), v.array(v.string())], 'a list such as ["git", "time"]');
  const asList = (input: string | string[]) => (Array.isArray(input) ? input : splitParts(input));
  return v.optional(v.pipe(described(schema, description), v.transform(asList)));
}

const colors = {
  bar: color("The background of the line. `default` is the terminal's own."),
  surface: color('The background of a part.'),
  text: color('Ordinary text.'),
  muted: color('The other tabs, pane borders and stale values.'),
  accent: color('The current tab, the session and the border of the active pane.'),
  red: color('A failure, or a value past `critical`.'),
  yellow: color('Something that waits, or a value past `warn`.'),
  green: color('A success.'),
  blue: color('Labels.'),
  magenta: color('Labels.'),
  cyan: color('Labels.'),
};

const ownTheme = table({
  base: v.optional(
    described(oneOf(THEME_NAMES), 'The theme that gives the other colours.'),
    'terminal',
  ),
  ...colors,
});

const ownPart = table({ text: text('A tmux format to show.'), ...partSettings });

function section<Entries extends v.ObjectEntries>(description: string, entries: Entries) {
  return v.optional(described(table(entries), description));
}

export const TAB_STYLES = ['current', 'two-tone', 'text'] as const;

const tabs = table({
  text: text("A tmux format to show in place of the window's name, which is `#W`."),
  current_text: text('The same for the current window. By default, `text`.'),
  number: choice(['left', 'right', 'none'], "Where the window's number is."),
  style: choice(
    TAB_STYLES,
    'Fill only the current tab; fill every tab, with its number in a second colour; or fill none.',
  ),
  divider: text('Text to show between two tabs.'),
  icons: flag(false, 'Show the icon of the running program. Needs a Nerd Font.'),
  programs: v.optional(
    described(
      v.record(v.string(), quoted(), 'a table of programs and their icons'),
      'Your own icons, by program. `default` is for any other.',
    ),
    {},
  ),
  names: choice(
    ['tmux', 'smart'],
    'With `smart`, a window that tmux has named shows its ssh host, program or project.',
  ),
});
export type TabSettings = v.InferOutput<typeof tabs>;
export const DEFAULT_TABS = v.parse(tabs, {});

export const TIME_FORMATS = { time: '%H:%M', date: '%a %d %b' };
const clock = (name: keyof typeof TIME_FORMATS) =>
  section(`The \`${name}\` part of a themed line.`, {
    format: text(`As for \`date\`. By default, \`${TIME_FORMATS[name]}\`.`),
    ...partSettings,
  });

export const LINE_SETTINGS = {
  theme: text('A palette, which makes statusd draw the whole line. `statusd themes` shows them.'),
  left: parts('The parts before the tabs. By default, `session`.'),
  right: parts('The parts after the tabs. By default, those of the `developer` preset.'),
  second_left: parts('The parts on the left of a second row.'),
  second_right: parts('The parts on the right of a second row.'),
  gap: flag(false, 'Leave a blank row between the line and the panes.'),
  priority: parts('The parts to keep longest on a narrow screen, the most important first.'),
  separator: v.optional(
    described(oneOf(SEPARATORS), 'The shape of parts and tabs. By default, `plain`.'),
  ),
  solid: flag(false, 'Fill the whole of each part with its colour, and not only its label.'),
  line: flag(true, 'With `false`, your own formats stay, and the theme only colours segments.'),
  preset: v.optional(
    described(
      oneOf(['none', ...PRESET_NAMES]),
      'Ready-made values for `theme`, `left`, `right` and `separator`.',
    ),
    'none',
  ),
  colors: section('Replacements for the colours of the theme.', colors),
  themes: v.optional(
    described(v.record(v.string(), ownTheme, 'sections such as [themes.NAME]'), 'Your own themes.'),
    {},
  ),
  tabs: v.optional(described(tabs, 'The tabs of a themed line.'), {}),
  session: section('The `session` part of a themed line.', partSettings),
  path: section('The `path` part of a themed line.', {
    folders: optionalWhole([1, 100], 'Show only this many of the last folders.'),
    ...partSettings,
  }),
  time: clock('time'),
  date: clock('date'),
  part: v.optional(
    described(
      v.record(v.string(), ownPart, 'sections such as [part.NAME]'),
      'Your own parts of a themed line, or the look of any other part.',
    ),
    {},
  ),
};

export type LineSettings = Arguments<typeof LINE_SETTINGS>;
