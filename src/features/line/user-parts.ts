import { jobsIn, replaceJobs } from '../../tmux/demand/jobs';
import { globalOption, globalValue, isGlobal, type Option } from '../../tmux/demand/options';
import type { EditorInput } from '../feature';
import type { Defaults } from './defaults';
import type { Side } from './shapes';

// What a theme still draws of the user's `status-left` and `status-right`.

/** These only draw what the theme now draws. TPM puts dracula and catppuccin in a folder named `tmux`. */
const THEME =
  /dracula|tmux2k|catppuccin|rose-pine|powerline|powerkit|theme|tmux-cpu|tmux-battery|^tmux$/;
const PLUGIN_FOLDER = /(?<=plugins\/)[^/ ]+(?=\/)/g;
/** tmux-continuum saves only while its job is drawn. */
const SAVES_SESSIONS = /continuum|resurrect/;
/** An editor, such as Vim with vim-tpipeline, sends its own status line through a file. */
const PRINTS_FILE = /^cat (?!["']?\/(?:proc|sys)\/)[^|;&]+$/;

/** Only the plugin's own folder counts, since the path above it may have any name. */
const isThemeJob = (command: string) =>
  !SAVES_SESSIONS.test(command) &&
  (command.match(PLUGIN_FOLDER) ?? []).some((name) => THEME.test(name));
const isPluginJob = (command: string) =>
  SAVES_SESSIONS.test(command) || (command.includes('plugins') && !isThemeJob(command));

/** Holds the value that the theme replaced, so that what is added to it later can be told apart. */
const replacedName = (side: Side) => `@statusd_replaced_${side}`;
/** Holds what is drawn. A session with its own `status-left` or `status-right` has its own. */
const keptName = (side: Side) => `@statusd_kept_${side}`;

/** Divides a value into the first of `known` that it contains, and what has been added to that. */
function divide(value: string, known: readonly (string | undefined)[]) {
  const replaced = known.find((one) => one !== undefined && value.includes(one));
  const added = replaced === undefined ? '' : value.replace(replaced, '');
  // Another theme may still be loading, piece by piece.
  const isLoading = jobsIn(added).some(({ command }) => isThemeJob(command));
  return replaced === undefined || isLoading
    ? { replaced: value, added: '' }
    : { replaced, added: added.trim() };
}

export interface UserSide {
  /** Formats to draw as parts on this side. */
  parts: string[];
  /** The options that those name, and those to remember until next time. */
  definitions: Option[];
  /** The jobs of plugins, which must go on running. */
  pluginJobs: string;
  /** What the user wrote and the theme does not draw. */
  hidden: string;
}

/** `listed` are the parts that the user has chosen. A job among them is not drawn twice. */
export function userSide(
  side: Side,
  { written, defined }: Pick<EditorInput, 'written' | 'defined'>,
  defaults: Defaults,
  listed: readonly string[],
): UserSide {
  const name = `status-${side}`;
  const usual = defaults.get(name);
  const before = globalValue(defined, replacedName(side));
  const { replaced } = divide(globalValue(written, name) ?? '', [usual, before]);
  const jobsOf = (text: string, test: (command: string) => boolean) =>
    jobsIn(text)
      .map(({ command }) => (test(command) ? `#(${command})` : ''))
      .filter((job) => !listed.includes(job))
      .join('');
  const isFileJob = (command: string) => PRINTS_FILE.test(command) && !isPluginJob(command);
  const isDrawn = (command: string) =>
    isPluginJob(command) || isFileJob(command) || listed.includes(`#(${command})`);

  const scopes = written
    .filter((option) => option.name === name)
    // Any value contains an empty one, which must not make a session's whole line an addition.
    .map((option) => ({
      option,
      ...divide(option.value, [usual, isGlobal(option) || replaced ? replaced : undefined]),
    }));
  const kept = scopes.map(({ option: { scope }, replaced, added }) => {
    const value = [jobsOf(replaced, isFileJob), added].filter(Boolean).join(' ');
    return { name: keptName(side), value, scope };
  });
  // Some plugins drop the space at the end when they write the option back.
  const hidden = scopes.map(({ replaced }) =>
    replaced.trim() === usual?.trim()
      ? ''
      : replaceJobs(replaced, (command) => (isDrawn(command) ? '' : undefined)),
  );
  const hasPart = kept.some(({ value }) => value);
  return {
    parts: hasPart ? [`#{T:${keptName(side)}}`] : [],
    definitions: [globalOption(replacedName(side), replaced), ...(hasPart ? kept : [])],
    pluginJobs: jobsOf(replaced, isPluginJob),
    hidden: [...new Set(hidden)].join(' ').trim(),
  };
}
