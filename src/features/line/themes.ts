export const COLOR_NAMES = [
  'bar',
  'surface',
  'text',
  'muted',
  'accent',
  'red',
  'yellow',
  'green',
  'blue',
  'magenta',
  'cyan',
] as const;

export type ColorName = (typeof COLOR_NAMES)[number];
export type Colors = Readonly<Record<ColorName, string>>;

/** Each palette as its authors publish it. `palette.ts` raises the contrast where that is too low. */
// prettier-ignore
const TABLE: Readonly<Record<string, string>> = {
  //                       bar    surf.  text   muted  accent red    yellow green  blue   mag.   cyan
  // Catppuccin: https://github.com/catppuccin/palette
  'catppuccin-mocha':     '181825 313244 cdd6f4 9399b2 cba6f7 f38ba8 f9e2af a6e3a1 89b4fa f5c2e7 89dceb',
  'catppuccin-macchiato': '1e2030 363a4f cad3f5 939ab7 c6a0f6 ed8796 eed49f a6da95 8aadf4 f5bde6 91d7e3',
  'catppuccin-frappe':    '292c3c 414559 c6d0f5 949cbb ca9ee6 e78284 e5c890 a6d189 8caaee f4b8e4 99d1db',
  'catppuccin-latte':     'dce0e8 eff1f5 4c4f69 6c6f85 8839ef d20f39 df8e1d 40a02b 1e66f5 ea76cb 209fb5',
  // Dracula: https://github.com/dracula/dracula-theme
  'dracula-dark':         '21222c 343746 f8f8f2 6272a4 bd93f9 ff5555 f1fa8c 50fa7b bd93f9 ff79c6 8be9fd',
  'dracula-alucard':      'efeddc fffbeb 1f1f1f 6c664b 644ac9 cb3a2a 846e15 14710a 036a96 644ac9 036a96',
  // Everforest: https://github.com/sainnhe/everforest
  'everforest-dark':      '232a2e 343f44 d3c6aa 9da9a0 7fbbb3 e67e80 dbbc7f a7c080 7fbbb3 d699b6 83c092',
  'everforest-light':     'efebd4 fdf6e3 5c6a72 829181 3a94c5 f85552 dfa000 8da101 3a94c5 df69ba 35a77c',
  // Gruvbox: https://github.com/morhetz/gruvbox
  'gruvbox-dark':         '1d2021 3c3836 ebdbb2 a89984 d5c4a1 fb4934 fabd2f b8bb26 83a598 d3869b 8ec07c',
  'gruvbox-light':        'ebdbb2 fbf1c7 3c3836 7c6f64 076678 9d0006 d79921 79740e 076678 8f3f71 427b58',
  // Kanagawa: https://github.com/rebelot/kanagawa.nvim
  'kanagawa-wave':        '16161d 2a2a37 dcd7ba 938aa9 7e9cd8 e46876 e6c384 98bb6c 7e9cd8 957fb8 7fb4ca',
  'kanagawa-dragon':      '0d0c0c 282727 c5c9c5 9e9b93 8ba4b0 c4746e c4b28a 87a987 8ba4b0 a292a3 8ea4a2',
  'kanagawa-lotus':       'e5ddb0 f2ecbc 545464 716e61 4d699b c84053 de9800 6f894e 4d699b b35b79 4e8ca2',
  // Nord: https://github.com/nordtheme/nord
  'nord':                 '2e3440 3b4252 eceff4 81a1c1 88c0d0 bf616a ebcb8b a3be8c 81a1c1 b48ead 8fbcbb',
  // One: https://github.com/atom/atom
  'one-dark':             '21252b 2c313a abb2bf 828997 61afef e06c75 e5c07b 98c379 61afef c678dd 56b6c2',
  'one-light':            'eaeaeb fafafa 383a42 696c77 4078f2 e45649 c18401 50a14f 4078f2 a626a4 0184bc',
  // Rosé Pine: https://github.com/rose-pine/neovim
  'rose-pine-main':       '191724 26233a e0def4 908caa ebbcba eb6f92 f6c177 95b1ac 31748f c4a7e7 9ccfd8',
  'rose-pine-moon':       '232136 393552 e0def4 908caa c4a7e7 eb6f92 f6c177 95b1ac 3e8fb0 c4a7e7 9ccfd8',
  'rose-pine-dawn':       'f2e9e1 fffaf3 575279 797593 907aa9 b4637a ea9d34 6d8f89 286983 907aa9 56949f',
  // Solarized: https://github.com/altercation/solarized
  'solarized-dark':       '002b36 073642 93a1a1 839496 268bd2 dc322f b58900 859900 268bd2 6c71c4 2aa198',
  'solarized-light':      'eee8d5 fdf6e3 586e75 657b83 268bd2 dc322f b58900 859900 268bd2 6c71c4 2aa198',
  // Tokyo Night: https://github.com/folke/tokyonight.nvim
  'tokyo-night-night':    '16161e 292e42 c0caf5 737aa2 7aa2f7 f7768e e0af68 9ece6a 7aa2f7 bb9af7 7dcfff',
  'tokyo-night-storm':    '1f2335 292e42 c0caf5 737aa2 7aa2f7 f7768e e0af68 9ece6a 7aa2f7 bb9af7 7dcfff',
  'tokyo-night-day':      'd0d5e3 e1e2e7 3760bf 6172b0 2e7de9 f52a65 b15c00 587539 2e7de9 9854f1 007197',
  terminal: 'default default default default blue red yellow green blue magenta cyan',
};

export const THEME_NAMES = Object.keys(TABLE);

/** Each family's dark and light theme. */
export const FAMILIES: Readonly<Record<string, readonly [string, string]>> = {
  catppuccin: ['catppuccin-mocha', 'catppuccin-latte'],
  dracula: ['dracula-dark', 'dracula-alucard'],
  everforest: ['everforest-dark', 'everforest-light'],
  gruvbox: ['gruvbox-dark', 'gruvbox-light'],
  kanagawa: ['kanagawa-wave', 'kanagawa-lotus'],
  one: ['one-dark', 'one-light'],
  'rose-pine': ['rose-pine-main', 'rose-pine-dawn'],
  solarized: ['solarized-dark', 'solarized-light'],
  'tokyo-night': ['tokyo-night-night', 'tokyo-night-day'],
};

export function builtInColors(theme: string): Colors | undefined {
  if (!Object.hasOwn(TABLE, theme)) return undefined;
  const colors = TABLE[theme]?.split(' ').map((color) => color.replace(/^(?=[0-9a-f]{6}$)/, '#'));
  return Object.fromEntries(COLOR_NAMES.map((name, i) => [name, colors?.[i]])) as Colors;
}
