import { of } from 'rxjs';
import type { Server } from '../../tmux/link/server';
import type { Editor, Feature } from '../feature';
import { clickRequest } from './click';
import { readDefaults, type Defaults } from './defaults';
import { lineEdits } from './edits';
import { announceRefits, HOOK_REMOVAL } from './hooks';

/** Draws the whole status line, once a theme or a preset is chosen. */
export const line = {
  name: 'line',
  start(context) {
    const { catalog, reloads$, report } = context;
    let defaults: Promise<Defaults> | undefined;
    // With no defaults, every style counts as the user's.
    const defaultsOf = (server: Server) =>
      (defaults ??= readDefaults(server).catch((error: unknown) => (report(error), new Map())));
    return {
      edits$: of<Editor>((input) => lineEdits(input, catalog, () => defaultsOf(input.server))),
      onScreen: (screen) => announceRefits(screen, reloads$),
      requests: [clickRequest(context)],
    };
  },
  undo: () => Promise.resolve(HOOK_REMOVAL),
} satisfies Feature;
