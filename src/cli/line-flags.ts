import { Option } from 'commander';
import type { Icons } from '../../streams/runtime/provider';
import { loadConfig } from '../daemon/config/load';
import type { Config } from '../daemon/config/parse';
import { themeProblem } from '../features/line/check';
import { PRESET_NAMES } from '../features/line/presets';
import { SEPARATORS, type Separator } from '../features/line/shapes';
import { SETTING_PREFIX } from '../tmux/demand/options';
import { quote } from '../tmux/link/quote';
import { localSystem } from './local-system';
import { printError } from './output/print';

export interface LineFlags {
  preset?: string;
  theme?: string;
  separator?: Separator;
  icons?: Icons;
}

export const separatorOption = new Option(
  '--separator <name>',
  'the shape of parts and tabs',
).choices(SEPARATORS);

export const iconsOption = new Option('--icons [set]', 'icons from a Nerd Font in place of labels')
  .choices(['nerd', 'plain'])
  .preset('nerd');

export const LINE_OPTIONS = [
  new Option('--theme <name>', 'a status line in this theme; `statusd themes` shows them'),
  new Option('--preset <name>', 'a ready-made status line').choices(PRESET_NAMES),
  separatorOption,
  iconsOption,
];

/** The user's config, which may define themes. Fails for a theme that does not exist. */
export async function configWithTheme(theme: string | undefined): Promise<Config> {
  const config = await loadConfig(localSystem());
  config.problems.forEach((one) => printError(one));
  const problem = themeProblem(theme, config.settings);
  if (problem) throw new Error(problem);
  return config;
}

/** Lines for tmux.conf, one for each of these settings that has a value. */
export function settingLines(settings: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(settings)
    .map(([key, value]) =>
      value !== undefined ? `set -g ${SETTING_PREFIX}${key} ${quote(value)}\n` : '',
    )
    .join('');
}
