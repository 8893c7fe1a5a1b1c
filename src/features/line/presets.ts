import { join } from 'node:path';
import {
  distinctUntilChanged,
  EMPTY,
  startWith,
  switchMap,
  concatMap,
  type Observable,
} from 'rxjs';
import { asPattern } from '../../tmux/link/quote';
import { runTmux, type Server } from '../../tmux/link/server';
import { PACKAGE_ROOT } from '../../protocol/build';

export const PRESETS = ['minimal', 'developer', 'powerline'] as const;

export const presetPath = (name: string) => join(PACKAGE_ROOT, 'presets', `${name}.tmux`);

/** Sources the chosen preset, and again after each reload, which sets the user's own formats anew. */
export function applyPreset(
  server: Server,
  preset$: Observable<string>,
  restarted$: Observable<unknown>,
): Observable<unknown> {
  return preset$.pipe(
    distinctUntilChanged(),
    switchMap((name) => {
      if (name === 'none') return EMPTY;
      const pattern = asPattern(presetPath(name));
      return restarted$.pipe(
        startWith(undefined),
        concatMap(() => runTmux(server, [['source-file', pattern]])),
      );
    }),
  );
}
