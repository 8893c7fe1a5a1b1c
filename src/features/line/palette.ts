import { contrast, legible } from '../../../streams/text/colors';
import {
  builtInColors,
  COLOR_NAMES,
  FAMILIES,
  THEME_NAMES,
  type ColorName,
  type Colors,
} from './themes';

/** Text on a background. Either may be a format. */
export interface Paint {
  foreground: string;
  background: string;
}

/** Each colour can be read as text, on the bar and on the surface. */
export interface Palette extends Colors {
  /** Each colour as its authors publish it. */
  original: Colors;
}

export interface UsersColors {
  colors?: Partial<Colors>;
  themes: Readonly<Record<string, Partial<Colors> & { base: string }>>;
}

export const LEAST_CONTRAST = { text: 4.5, muted: 3.5, dark: 6 };

export function themeNames({ themes }: Pick<UsersColors, 'themes'>): string[] {
  return [...new Set([...THEME_NAMES, ...Object.keys(FAMILIES), ...Object.keys(themes)])];
}

/** The user's own colours are used as they are. The theme's are made legible on the backgrounds. */
function paletteOf(name: string, { colors = {}, themes }: UsersColors): Palette | undefined {
  const own = Object.hasOwn(themes, name) ? themes[name] : undefined;
  const base = builtInColors(own?.base ?? name);
  if (!base) return undefined;
  const chosen = (key: ColorName) => colors[key] ?? own?.[key];
  const bar = chosen('bar') ?? base.bar;
  const surface = chosen('surface') ?? base.surface;
  const each = (colorOf: (key: ColorName) => string) =>
    Object.fromEntries(COLOR_NAMES.map((key) => [key, chosen(key) ?? colorOf(key)])) as Colors;
  const adjusted = each((key) =>
    legible(base[key], [bar, surface], LEAST_CONTRAST[key === 'muted' ? key : 'text']),
  );
  return { ...adjusted, bar, surface, original: each((key) => base[key]) };
}

/** A theme's palette; a family's dark and light ones; or none, for a name that is not known. */
export function palettesOf(name: string, users: UsersColors): Palette[] {
  const single = paletteOf(name, users);
  if (single) return [single];
  const family = Object.hasOwn(FAMILIES, name) ? FAMILIES[name] : undefined;
  const pair = (family ?? [`${name}-dark`, `${name}-light`]).map((one) => paletteOf(one, users));
  return pair.every((one) => one !== undefined) ? pair : [];
}

/** The theme's colour of that name, or else tmux's. */
export function colorIn(palette: Colors, color: string): string {
  const name = COLOR_NAMES.find((one) => one === color);
  return name ? palette[name] : color;
}

/**
 * A colour as a background, with text in the bar's or the surface's colour. A light theme's yellow
 * would have to turn brown for that, so such a colour stays bright and gets dark text instead.
 */
export function solid(palette: Palette, color: string): Paint {
  const { bar, surface, text, original } = palette;
  const ink = (contrast(surface, text) ?? 0) > (contrast(bar, text) ?? Infinity) ? surface : bar;
  const bright = colorIn(original, color);
  const isLightInk = (contrast('#000000', ink) ?? 0) > (contrast('#ffffff', ink) ?? 0);
  if (isLightInk && (contrast(ink, bright) ?? Infinity) < 3) {
    return { background: bright, foreground: legible(text, [bright], LEAST_CONTRAST.dark) };
  }
  // A colour that needed no change as text, or that the user has set, stays as it is.
  const isKept = bright === colorIn(palette, color);
  const background = isKept ? bright : legible(bright, [ink], LEAST_CONTRAST.text);
  return { background, foreground: legible(ink, [background], LEAST_CONTRAST.text) };
}

/** Only `reverse` can give text the colour of the terminal's background. */
export function solidStyle({ foreground, background }: Paint): string {
  return foreground === 'default'
    ? `fg=${background} bg=default reverse`
    : `fg=${foreground} bg=${background}`;
}

export const filled = (palette: Palette, color: string) => solidStyle(solid(palette, color));
