import {
  combineLatest,
  distinctUntilChanged,
  ignoreElements,
  map,
  merge,
  mergeMap,
  pairwise,
  scan,
  skip,
  startWith,
  tap,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import type { Activity } from '../../../streams/runtime/inputs';
import type { Clock } from '../../../streams/system/clock';
import type { Connection, Client } from '../link/connection';
import { followPanes, type Detail } from './panes';
import { changesWhileTyping } from './typing';
import { nextFocus, viewOf, type Focus, type Shell, type View } from './view';

const MOST_SHELLS = 2000;

/** What the shell in a pane reported at its last prompt. */
export interface Prompt extends Shell {
  pane: string;
  directory: string;
}

export interface ViewInputs {
  clients$: Observable<readonly Client[]>;
  clock: Clock;
  prompts$: Observable<Prompt>;
  /** For panes whose shell has not reported. */
  usualShell: Shell;
}

type Prompts = ReadonlyMap<string, Prompt>;

function remember(known: Prompts, prompt: Prompt): Prompts {
  if (JSON.stringify(known.get(prompt.pane)) === JSON.stringify(prompt)) return known;
  const others = [...known].filter(([pane]) => pane !== prompt.pane).slice(-MOST_SHELLS);
  return new Map(others).set(prompt.pane, prompt);
}

/** Who sees which pane. */
export function followView(
  connection: Connection,
  { clients$, clock, prompts$, usualShell }: ViewInputs,
  detail: Detail,
): Observable<View> {
  const none: Prompts = new Map();
  const known$ = prompts$.pipe(
    scan(remember, none),
    startWith(none),
    distinctUntilChanged(),
    shared(),
  );
  const layout$ = followPanes(connection, known$.pipe(skip(1)), detail).pipe(
    withLatestFrom(known$),
    shared(),
  );
  const focus$ = clients$.pipe(
    scan<readonly Client[], Focus>(nextFocus, { clients: [] }),
    distinctJson(({ lastUsed, clients }) => [
      lastUsed,
      clients.map(({ name, session }) => name + session).sort(),
    ]),
  );
  const view$ = combineLatest([layout$, focus$], ([layout, known], focus) =>
    viewOf(layout, focus, (pane) => ({ ...usualShell, ...known.get(pane) })),
  );
  // A shell with our hook reports its directory, but not the command that it starts.
  const unreported$ = layout$.pipe(
    map(([{ panes }, known]) => panes.filter(({ id }) => detail.commands || !known.has(id))),
  );
  const extraPolls$ = changesWhileTyping(clients$, unreported$, clock).pipe(
    tap(connection.snapshots.poll),
    ignoreElements(),
  );
  return merge(view$, extraPolls$);
}

/** The directories of each shown window that has printed something, or been switched to, since the last poll. */
export function outputActivity(
  clients$: ViewInputs['clients$'],
  view$: Observable<View>,
  clock: Clock,
): Observable<Activity> {
  const stamp = ({ pane, output }: Client) => `${pane} ${output}`;
  return clients$.pipe(
    // tmux records output in whole seconds, so more can follow in this second with the same time.
    map((clients) => ({
      clients,
      past: clients.filter(({ output }) => output !== Math.floor(clock.now() / 1000)).map(stamp),
    })),
    pairwise(),
    map(([{ past }, { clients }]) => clients.filter((client) => !past.includes(stamp(client)))),
    withLatestFrom(view$),
    mergeMap(([clients, { panes }]) => {
      const busy = panes.filter((pane) => clients.some(({ window }) => window === pane.window));
      return Array.from(new Set(busy.map(({ path }) => path)), (directory) => ({
        directory,
        kind: 'output' as const,
      }));
    }),
  );
}
