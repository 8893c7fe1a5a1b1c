import type { Separator } from './shapes';

export interface Line {
  theme: string;
  left: readonly string[];
  right: readonly string[];
  separator: Separator;
}

const developer: Line = {
  theme: 'catppuccin',
  left: ['session'],
  right: ['mode', 'marks', 'ssh', 'git', 'ci', 'pr', 'cpu', 'memory', 'battery', 'time'],
  separator: 'plain',
};

export const DEFAULT_LINE = developer;

export const PRESET_NAMES = ['minimal', 'developer', 'powerline'] as const;
type PresetName = (typeof PRESET_NAMES)[number];

const PRESETS: Readonly<Record<PresetName, Line>> = {
  minimal: { ...developer, theme: 'terminal', right: ['mode', 'ssh', 'git', 'cpu', 'time'] },
  developer,
  powerline: { ...developer, theme: 'tokyo-night', separator: 'arrow' },
};

type LineChoice = Partial<Line> & { preset: PresetName | 'none' };

/** The settings, with the preset's values for those that are not set. Undefined for no theme. */
export function chosenLine(settings: LineChoice): Line | undefined {
  const preset = settings.preset === 'none' ? undefined : PRESETS[settings.preset];
  const theme = settings.theme || preset?.theme;
  if (!theme || theme === 'none') return undefined;
  const defaults = preset ?? DEFAULT_LINE;
  const { left = defaults.left, right = defaults.right, separator = defaults.separator } = settings;
  return { theme, left, right, separator };
}

/** Every part that is listed, in either row. */
export function listedParts(
  settings: LineChoice & Partial<Record<'second_left' | 'second_right', readonly string[]>>,
): string[] {
  const { left = [], right = [] } = chosenLine(settings) ?? {};
  return [...left, ...right, ...(settings.second_left ?? []), ...(settings.second_right ?? [])];
}
