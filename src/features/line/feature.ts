import { combineLatest, concatMap, distinctUntilChanged, filter, map, startWith } from 'rxjs';
import { asPattern } from '../../tmux/link/quote';
import { runTmux } from '../../tmux/link/server';
import type { Feature } from '../feature';
import { presetPath } from './presets';

/** Sources the chosen preset, and again after each reload, which sets the user's own formats. */
export const line = {
  name: 'line',
  start({ server$, settings$, reloads$ }) {
    const preset$ = settings$.pipe(
      map(({ preset }) => preset),
      distinctUntilChanged(),
    );
    return {
      effects$: combineLatest([server$, preset$, reloads$.pipe(startWith(undefined))]).pipe(
        filter(([, name]) => name !== 'none'),
        concatMap(([server, name]) =>
          runTmux(server, [['source-file', asPattern(presetPath(name))]]),
        ),
      ),
    };
  },
} satisfies Feature;
