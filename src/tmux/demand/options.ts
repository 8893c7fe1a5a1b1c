import { rowFormat, rowsOf, type Send } from '../link/connection';
import { decodeNames, SERVER_VARIABLES } from '../link/variables';
import { usersValuesQuery } from './ownership';
import { ifAnySession, unquote, type Command } from '../link/quote';

export interface Option {
  /** With its index, if it is an item of an array. */
  name: string;
  value: string;
  /** The flags that name where it is set, for `show-options` and `set-option` alike. */
  scope: readonly string[];
}

/** The options that tmux draws, apart from user options. */
export const FORMAT_OPTIONS = [
  'status-left',
  'status-right',
  'status-format',
  'window-status-format',
  'window-status-current-format',
  'window-status-separator',
  'pane-border-format',
  'set-titles-string',
];
/** Styles may be formats too, as in `bg=#{@cpu_color}`. */
export const STYLE_OPTIONS = ['status-style', 'status-left-style', 'status-right-style'];
export const TAB_STYLE_OPTIONS = ['', 'current-', 'last-', 'bell-', 'activity-'].map(
  (kind) => `window-status-${kind}style`,
);
/** The other options that a theme sets. An older tmux lacks some. */
export const COLOR_OPTIONS = [
  'status-bg',
  'status-fg',
  'message-style',
  'message-command-style',
  'mode-style',
  'copy-mode-match-style',
  'copy-mode-current-match-style',
  'copy-mode-mark-style',
  'pane-border-style',
  'pane-active-border-style',
  'popup-border-style',
  'menu-style',
  'menu-selected-style',
  'menu-border-style',
] as const;

export const globalOption = (name: string, value: string): Option => ({
  name,
  value,
  scope: ['-g'],
});
/** Such as `-g status-right`. */
export const scopedName = ({ name, scope }: Option) => `${scope.join(' ')} ${name}`;
export const withoutIndex = (name: string) => name.replace(/\[\d+\]$/, '');
export const isGlobal = ({ scope }: Option) => !scope.includes('-t');

export const SETTING_PREFIX = '@statusd-';
/** The global options that stand for keys of the config, by their names. */
export type TmuxSettings = Readonly<Record<string, string>>;

const RELEVANT = new RegExp(
  `^(@\\S+|(?:${[...FORMAT_OPTIONS, ...STYLE_OPTIONS, ...COLOR_OPTIONS, ...TAB_STYLE_OPTIONS, 'status', 'status-position', 'status-interval'].join('|')})(?:\\[\\d+\\])?)(?: (.*))?$`,
);

const NAMES: Command = ['display-message', '-p', rowFormat('names', SERVER_VARIABLES.names)];
const SCOPES = ifAnySession([
  'list-panes',
  '-a',
  '-F',
  rowFormat('ids', 'session_id', 'window_id', 'pane_id'),
]);

export function parseOptions(lines: readonly string[], scope: readonly string[]): Option[] {
  return lines.flatMap((line) => {
    const [, name, shown = ''] = RELEVANT.exec(line) ?? [];
    return name ? [{ name, value: unquote(shown), scope }] : [];
  });
}

/** Every format and user option at every scope, except what statusd itself has published. */
export async function readOptions(send: Send): Promise<Option[]> {
  const first = (await send([NAMES, SCOPES])).flat();
  const ids = new Set(rowsOf('ids', first).flat());
  const flagOf: Record<string, string[]> = { $: [], '@': ['-w'], '%': ['-p'] };
  const scopes = [
    ['-s'],
    ['-g'],
    ['-gw'],
    ...[...ids].map((id) => [...(flagOf[id.charAt(0)] ?? []), '-t', id]),
  ];
  const query = usersValuesQuery(decodeNames(rowsOf('names', first).join()));
  const shown = scopes.map((scope) => ['show-options', '-q', ...scope]);
  const replies = await send([...shown, NAMES, ...query.commands]);
  const names = rowsOf('names', [...first, ...(replies[scopes.length] ?? [])]).join();
  const published = new Set(decodeNames(names).map(({ name }) => name));
  const users = query.parse(replies.slice(scopes.length + 1));
  return scopes
    .flatMap((scope, index) => parseOptions(replies[index] ?? [], scope))
    .filter(
      (option) => !published.has(option.name) || (users.has(option.name) && isGlobal(option)),
    );
}

export function globalValue(options: readonly Option[], name: string): string | undefined {
  return options.find((option) => option.name === name && isGlobal(option))?.value;
}

export function settingsIn(options: readonly Option[]): TmuxSettings {
  const own = options.filter(
    (option) => option.name.startsWith(SETTING_PREFIX) && isGlobal(option),
  );
  return Object.fromEntries(own.map(({ name, value }) => [name, value]));
}
