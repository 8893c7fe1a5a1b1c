import type { Feature } from '../feature';
import { lineExtension } from './extension';
import { themeRemoval } from './takeover';

/** Draws the whole status line, once a theme or a preset is chosen. */
export const line = {
  name: 'line',
  start: ({ catalog }) => ({
    extend: (options, settings) => lineExtension(options, catalog, settings),
  }),
  undo: themeRemoval,
} satisfies Feature;
