import { contrast, mixed } from '../../../streams/text/colors';
import { globalOption, type Option } from '../../tmux/demand/options';
import { HAS_FEW_COLORS, IS_LIGHT } from './formats';
import { palettesOf, type Palette } from './palette';
import type { LineSettings } from './settings';
import { hasGaps, type Look, type Separator } from './shapes';
import { COLOR_NAMES } from './themes';

/** How much of the text colour a pill has, on a light bar. */
const PILL_SHADE = 0.14;

/** A light theme's surface is usually the terminal's own background, so a pill in it would look like a hole in the bar. */
function withVisiblePills(
  theme: string,
  settings: LineSettings,
  palette: Palette,
  index: number,
): Palette {
  const { bar, surface, original } = palette;
  const lightness = (color: string) => contrast(color, '#000000') ?? 0;
  const isHole = lightness(surface) > lightness(bar) && lightness(bar) > lightness(original.text);
  const isUsers =
    settings.colors?.surface !== undefined ||
    Object.keys(settings.themes).some((name) => name.startsWith(theme));
  if (!isHole || isUsers) return palette;
  const colors = { ...settings.colors, surface: mixed(bar, original.text, PILL_SHADE) };
  return palettesOf(theme, { ...settings, colors })[index] ?? palette;
}

/** A theme's look; or a family's dark look, and its light one. */
export function looksOf(theme: string, separator: Separator, settings: LineSettings): Look[] {
  return palettesOf(theme, settings).map((usual, index) => {
    const look = {
      palette: usual,
      separator,
      isSolid: settings.solid,
      condition: index > 0 ? IS_LIGHT : undefined,
    };
    return hasGaps(look)
      ? { ...look, palette: withVisiblePills(theme, settings, usual, index) }
      : look;
  });
}

/** With 8 colours, a theme's text and its bar can both become white. */
export const lookForFewColors = (look: Look): Look[] =>
  palettesOf('terminal', { themes: {} }).map((palette) => ({
    ...look,
    palette,
    condition: HAS_FEW_COLORS,
  }));

/** `@statusd_color_red` and the others, for the user's own formats. */
export const colorOptions = (palette: Palette): Option[] =>
  COLOR_NAMES.map((name) => globalOption(`@statusd_color_${name}`, palette[name]));
