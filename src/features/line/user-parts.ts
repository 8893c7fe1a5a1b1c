import { jobsIn, replaceJobs } from '../../tmux/demand/jobs';
import { globalValue, type Option } from '../../tmux/demand/options';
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
export const replacedName = (side: Side) => `@statusd_replaced_${side}`;

export interface UserSide {
  /** The value that the theme takes the place of. */
  replaced: string;
  /** Formats to draw as parts on this side. */
  parts: string[];
  /** The jobs of plugins, which must go on running. */
  pluginJobs: string;
  /** What the user wrote and the theme does not draw. */
  hidden: string;
}

/** `defined` are statusd's own options from the last time. */
export function userSide(
  side: Side,
  written: readonly Option[],
  defined: readonly Option[],
  defaults: Defaults,
): UserSide {
  const value = globalValue(written, `status-${side}`) ?? '';
  const usual = defaults.get(`status-${side}`);
  const earlier = [usual, globalValue(defined, replacedName(side))].find(
    (one) => one !== undefined && value.includes(one),
  );
  const rest = earlier === undefined ? '' : value.replace(earlier, '');
  // Another theme may still be loading, piece by piece.
  const isAddition =
    earlier !== undefined && !jobsIn(rest).some(({ command }) => isThemeJob(command));
  const [replaced, added] = isAddition ? [earlier, rest.trim()] : [value, ''];
  const jobsThat = (test: (command: string) => boolean) =>
    jobsIn(replaced).flatMap(({ command }) => (test(command) ? `#(${command})` : []));
  const isKept = (command: string) => isPluginJob(command) || PRINTS_FILE.test(command);
  const files = jobsThat((command) => PRINTS_FILE.test(command) && !isPluginJob(command));
  return {
    replaced,
    // With a style before it, a single word is not taken for the name of a part.
    parts: [...files, ...(added ? [`#[default]${added}`] : [])],
    pluginJobs: jobsThat(isPluginJob).join(''),
    hidden:
      replaced === usual
        ? ''
        : replaceJobs(replaced, (command) => (isKept(command) ? '' : undefined)).trim(),
  };
}
