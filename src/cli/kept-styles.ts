/** For `setup` and `doctor`: the user's styles that a theme leaves alone, and how to get the theme's. */
export const describeKeptStyles = (names: readonly string[]) =>
  `the theme keeps your ${names.join(', ')}; to use the theme's, remove the setting from your config and run \`tmux set -gu ${names.length === 1 ? names.join() : 'NAME'}\``;
