import { expect, test } from 'vitest';
import { coloringOf } from '../../../../src/features/line/coloring';
import { looksOf } from '../../../../src/features/line/looks';
import { colorsOf } from '../../../../src/features/line/part-spec';
import { palettesOf, solid } from '../../../../src/features/line/palette';
import { stylesOf } from '../../../../src/features/line/styles';
import {
  builtInColors,
  COLOR_NAMES,
  FAMILIES,
  THEME_NAMES,
} from '../../../../src/features/line/themes';
import { contrast } from '../../../../streams/text/colors';

const NONE = { themes: {} };
const TEXT_COLORS = COLOR_NAMES.filter((name) => name !== 'bar' && name !== 'surface');

test.for(THEME_NAMES.filter((name) => name !== 'terminal'))(
  'in %s, all text has a contrast of 4.5, and muted text 3',
  (theme) => {
    const [palette] = palettesOf(theme, NONE);
    const pairs = TEXT_COLORS.flatMap((name) => {
      const { foreground, background } = solid(palette, name);
      return [
        [name, palette[name], palette.bar],
        [name, palette[name], palette.surface],
        [`on ${name}`, foreground, background],
      ];
    });
    for (const [option, style] of Object.entries(stylesOf(palette))) {
      const [, fg, bg] = /^fg=(\S+) bg=(\S+)/.exec(style) ?? [];
      if (fg) pairs.push([option.includes('border') ? 'muted' : option, fg, bg]);
    }
    expect(
      pairs.filter(([name, fg, bg]) => !(contrast(fg, bg) >= (name.endsWith('muted') ? 3 : 4.5))),
    ).toEqual([]);
  },
);

test('a colour that can be read is as its authors publish it', () => {
  expect(palettesOf('catppuccin-mocha', NONE)[0]).toMatchObject(builtInColors('catppuccin-mocha'));
});

test.for(Object.keys(FAMILIES))('the family %s has a dark theme, then a light one', (family) => {
  const isLight = ({ bar }) => contrast(bar, '#000000') > contrast(bar, '#ffffff');
  expect(palettesOf(family, NONE).map(isLight)).toEqual([false, true]);
});

test("the user's colours are used as they are, and the theme's adapt to their bar", () => {
  const themes = {
    'mine-dark': { base: 'nord', red: '#400000' },
    'mine-light': { base: 'nord', bar: '#ffffff', surface: '#eeeeee' },
  };
  const [dark, light] = palettesOf('mine', { themes, colors: { accent: 'colour208' } });
  expect([dark.red, dark.accent, light.accent]).toEqual(['#400000', 'colour208', 'colour208']);
  expect(contrast(light.text, '#eeeeee')).toBeGreaterThanOrEqual(4.5);
  const { foreground, background } = solid(dark, 'red');
  expect([background, contrast(foreground, background) >= 4.5]).toEqual(['#400000', true]);
  expect(['constructor', 'min'].flatMap((name) => palettesOf(name, { themes }))).toEqual([]);
});

test("in the user's own line, text adapts to their background, and has no label colour on tmux's green", () => {
  const [palette] = palettesOf('catppuccin-mocha', NONE);
  const on = (background, style) => coloringOf(palette, background).restyle(style);
  expect(contrast(on('#ffffff', 'fg=yellow').slice(3), '#ffffff')).toBeGreaterThanOrEqual(4.5);
  expect(['fg=blue', 'fg=red'].map((style) => on('green', style))).toEqual(['', 'fg=red']);
  expect(coloringOf(palette, 'green').badge('warn')).toBe('fg=#181825 bg=#f9e2af');
});

test.for(Object.values(FAMILIES).map(([, light]) => light))(
  'in %s, a pill is darker than the bar, and its text is legible',
  (theme) => {
    const [{ palette }] = looksOf(theme, 'round', NONE);
    expect(contrast(palette.surface, '#000000')).toBeLessThan(
      contrast(palette.bar, '#000000') / 1.08,
    );
    expect(contrast(palette.text, palette.surface)).toBeGreaterThanOrEqual(4.5);
  },
);

test('a part with no colour of its own gets one that its neighbours do not have', () => {
  const specs = [undefined, undefined, undefined, 'magenta', undefined].map((color) => ({ color }));
  expect(colorsOf(specs, palettesOf('catppuccin-mocha', NONE)[0])).toEqual([
    'blue',
    'magenta',
    'blue',
    'magenta',
    'blue',
  ]);
});
