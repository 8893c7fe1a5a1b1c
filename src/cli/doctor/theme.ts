import { lastCells } from '../../../streams/text/cells';
import { shorten } from '../../../streams/text/printable';
import { isUsersValue, type Defaults } from '../../features/line/defaults';
import { usersStyles } from '../../features/line/styles';
import { userSide } from '../../features/line/user-parts';
import { jobsIn } from '../../tmux/demand/jobs';
import { TAB_STYLE_OPTIONS, type Option } from '../../tmux/demand/options';
import { runTmux, type Server } from '../../tmux/link/server';
import { PLACEHOLDERS } from '../../../streams/placeholders/registry';
import { describeKeptStyles } from '../kept-styles';
import { ok, warn, type Finding } from './finding';

const OWN_LINE = 'to draw your own line instead, add `set -g @statusd-line off`';
const TAB_FORMATS = [
  'window-status-format',
  'window-status-current-format',
  'window-status-separator',
];
const SHOWN_CELLS = 60;
/** tmux has some of its own variables only in a mode, in a loop or for a client. */
const TMUX_VARIABLE =
  /^(client|session|window|pane|mouse|copy|scroll|selection|search|cursor|buffer|loop)_/;

export interface ThemedServer {
  server: Server;
  written: readonly Option[];
  defined: readonly Option[];
  defaults: Defaults;
}

function hiddenSides(themed: ThemedServer, parts: readonly string[]): Finding[] {
  return (['left', 'right'] as const).flatMap((side) => {
    const option = `status-${side}`;
    const { hidden: text } = userSide(side, themed, themed.defaults, parts);
    if (!text.replace(/#\[[^[\]]*\]/g, '').trim()) return [];
    const jobs = jobsIn(text).map(({ command }) => `#(${lastCells(command, SHOWN_CELLS)})`);
    const what =
      jobs.length > 0
        ? `, so these jobs do not run: ${jobs.join(' ')}`
        : ` (${shorten(text, SHOWN_CELLS)})`;
    return warn(
      'theme',
      `a theme does not draw your ${option}${what}; list what you want to keep in @statusd-${side}, or ${OWN_LINE}`,
    );
  });
}

function hiddenTabs({ written, defaults }: ThemedServer): Finding[] {
  const setAmong = (names: readonly string[]) =>
    names.filter((name) => written.some((one) => one.name === name && isUsersValue(one, defaults)));
  const cures: [string[], string][] = [
    [TAB_FORMATS, 'set text, current_text or divider in [tabs] instead'],
    [
      [...TAB_STYLE_OPTIONS, 'status-left-style', 'status-right-style'],
      'set its colours in [colors] instead',
    ],
  ];
  return cures.flatMap(([names, cure]) => {
    const found = setAmong(names);
    return found.length > 0
      ? warn('theme', `a theme does not use your ${found.join(', ')}; ${cure}`)
      : [];
  });
}

/** A plugin replaces its placeholder only in `status-left` and `status-right`. */
async function placeholderParts(
  { server }: ThemedServer,
  parts: readonly string[],
): Promise<Finding[]> {
  const names = parts
    .flatMap((part) => Array.from(part.matchAll(/#\{(\w+)\}/g), ([, name = '']) => name))
    .filter((name) => !PLACEHOLDERS.has(name) && !TMUX_VARIABLE.test(name));
  const { stdout } = await runTmux(server, [
    ['display-message', '-p', names.map((name) => `#{n:${name}}`).join(' ')],
  ]);
  const lengths = stdout.trim().split(' ');
  return names
    .filter((_, i) => !Number(lengths[i]))
    .map((name) =>
      warn(
        'theme',
        `the part #{${name}} shows nothing; if it is a plugin's placeholder, remove the part and any line that sets status-right, and add \`set -ga status-right '#{${name}}'\` before the plugin is loaded`,
      ),
    );
}

/** The user's settings that a theme leaves alone, and those that it does not draw. */
export async function checkTheme(
  themed: ThemedServer,
  parts: readonly string[],
): Promise<Finding[]> {
  const kept = usersStyles(themed.written, themed.defaults);
  return [
    ...(kept.length > 0 ? [ok('theme', describeKeptStyles(kept))] : []),
    ...hiddenSides(themed, parts),
    ...hiddenTabs(themed),
    ...(await placeholderParts(themed, parts)),
  ];
}
