import { DEFAULT_LINE } from '../../features/line/presets';
import { SETTING_PREFIX } from '../../tmux/demand/options';
import { configWithTheme, settingLines, type LineFlags } from '../line-flags';
import { isWrittenSetting, statementsIn, withoutOldPreset } from './block-lines';
import type { TmuxConfig } from './find-config';

/** The start of a line that sets one of statusd's keys, the key, and its value. */
const SETTING =
  /^([ \t]*set(?:-option)?[ \t]+-\w+[ \t]+@statusd-([\w-]+)[ \t]+)('[^']*'|"[^"]*"|\S+)/;
/** A preset gives these their defaults, which a setting would override. */
const PRESET_KEYS = ['theme', 'left', 'right', 'separator'];

const keyOf = (line: string) => SETTING.exec(line)?.[2] ?? '';

/** Changes the value in each line that sets one of these keys, and adds a line for any other. */
function withValues(
  lines: readonly string[],
  values: Readonly<Record<string, string | undefined>>,
) {
  const missing = Object.entries(values).filter(([key]) => !lines.map(keyOf).includes(key));
  const changed = lines.map((line) =>
    line.replace(SETTING, (whole, start: string, key: string) => {
      const value = SETTING.exec(settingLines({ [key]: values[key] }))?.[3];
      return value ? start + value : whole;
    }),
  );
  return settingLines(Object.fromEntries(missing)) + changed.join('');
}

/** A setting that the user has edited becomes a comment. */
const withoutOverrides = (lines: readonly string[], chosen: Readonly<Record<string, unknown>>) =>
  lines.flatMap((line) => {
    if (!PRESET_KEYS.includes(keyOf(line)) || chosen[keyOf(line)]) return line;
    return isWrittenSetting(line) ? [] : `# ${line}`;
  });

/** The block's lines with these settings. */
export const withSettings = (
  before: string,
  values: Readonly<Record<string, string | undefined>>,
) => withValues(statementsIn(before), values);

/** The block's lines after `--theme`, `--preset` and `--separator`. Every line of the user's stays. */
export async function chosenSettings(
  { preset, theme, separator }: LineFlags,
  before: string,
  { conf }: TmuxConfig,
): Promise<string> {
  const { data } = await configWithTheme(theme);
  const chosen = { preset, theme, separator };
  const lines = statementsIn(withoutOldPreset(before));
  if (preset) return withValues(withoutOverrides(lines, chosen), chosen);
  if (lines.some((line) => /^(theme|preset)$/.test(keyOf(line)))) return withValues(lines, chosen);
  if (!theme) throw new Error('--separator needs a theme; add --theme NAME');

  // The defaults are written out so that they are easy to edit, unless they would override the user's.
  const unlessSet = (key: string, value: string) =>
    key in data || conf.settings.some(({ name }) => name === SETTING_PREFIX + key)
      ? undefined
      : value;
  return withValues(lines, {
    theme,
    right: unlessSet('right', DEFAULT_LINE.right.join(' ')),
    separator: separator ?? unlessSet('separator', DEFAULT_LINE.separator),
  });
}
