import type { Feature } from '../feature';
import { lineExtension } from './edits';
import { announceRefits, HOOK_REMOVAL } from './hooks';
import { themeRemoval } from './takeover';

/** Draws the whole status line, once a theme or a preset is chosen. */
export const line = {
  name: 'line',
  start: ({ catalog, reloads$ }) => ({
    extend: (options, settings, server) => lineExtension(options, catalog, settings, server),
    onScreen: (screen) => announceRefits(screen, reloads$),
  }),
  undo: async (send) => [...(await themeRemoval(send)), ...HOOK_REMOVAL],
} satisfies Feature;
