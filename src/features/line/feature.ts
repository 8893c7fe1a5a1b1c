import { of } from 'rxjs';
import type { Editor, Feature } from '../feature';
import { lineEdits } from './edits';
import { announceRefits, HOOK_REMOVAL } from './hooks';

/** Draws the whole status line, once a theme or a preset is chosen. */
export const line = {
  name: 'line',
  start: ({ catalog, reloads$ }) => ({
    edits$: of<Editor>((input) => lineEdits(input, catalog)),
    onScreen: (screen) => announceRefits(screen, reloads$),
  }),
  undo: () => Promise.resolve(HOOK_REMOVAL),
} satisfies Feature;
