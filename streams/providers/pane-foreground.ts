import { map, of, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../operators/distinct-json';
import type { PaneFacts } from '../runtime/inputs';
import { LOADING, NO_DATA } from '../runtime/poll';
import type { Context, Sample } from '../runtime/provider';

export type Foreground = Required<Pick<PaneFacts, 'pid' | 'command' | 'path'>>;

/** Runs `follow` anew whenever the pane's foreground command or its directory changes. */
export function followForeground(
  context: Context<unknown, 'pane'>,
  follow: (foreground: Foreground) => Observable<Sample>,
): Observable<Sample> {
  return context.paneCommands$.pipe(
    map((panes) => {
      const facts = panes?.get(context.place.pane);
      if (!facts) return panes ? NO_DATA : LOADING;
      const { pid, command, path } = facts;
      return command === undefined ? LOADING : { pid, command, path };
    }),
    distinctJson(),
    switchMap((found) => ('pid' in found ? follow(found) : of(found))),
    distinctJson(),
  );
}
