import { DEFAULT_LINE } from '../../features/line/presets';
import { SETTING_PREFIX } from '../../tmux/demand/options';
import { configWithTheme, settingLines, type LineFlags } from '../line-flags';
import type { TmuxConfig } from './find-config';
import { optionsSetBy } from './live';

const isSetting = (line: string) => line.startsWith(`set -g ${SETTING_PREFIX}`);

/**
 * The block's lines for `--theme`, `--preset` and `--separator`. A preset replaces the line. The other
 * two keep the rest of a themed block, which the user may have edited.
 */
export async function chosenSettings(
  { preset, theme, separator }: LineFlags,
  before: string,
  { conf }: TmuxConfig,
): Promise<string> {
  const { data } = await configWithTheme(theme);
  const chosen = settingLines({ preset, theme, separator });
  if (preset) return chosen;

  const lines = before.split(/(?<=\n)/);
  if (lines.every(isSetting) && /@statusd-(theme|preset) /.test(before)) {
    const replaced = optionsSetBy(chosen);
    return chosen + lines.filter((line) => !replaced.includes(line.split(' ')[2] ?? '')).join('');
  }
  if (!theme) throw new Error('--separator needs a theme; add --theme NAME');
  // The defaults are written out so that they are easy to edit, unless they would override the user's.
  const unlessSet = (key: string, value: string) =>
    key in data || conf.settings.some(({ name }) => name === SETTING_PREFIX + key)
      ? undefined
      : value;
  return settingLines({
    theme,
    right: unlessSet('right', DEFAULT_LINE.right.join(' ')),
    separator: separator ?? unlessSet('separator', DEFAULT_LINE.separator),
  });
}
