import {
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  mergeMap,
  switchMap,
  take,
  tap,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import type { Catalog } from '../../streams/runtime/catalog';
import type { Runtime } from '../../streams/runtime/runtime';
import { dig } from '../../streams/text/json';
import type { Connection, Person } from '../tmux/link/connection';
import { forgeNotices } from '../tmux/publish/notices';
import { showLines, showMessage } from '../tmux/publish/messages';
import type { View } from '../tmux/view/view';

const MOST_HELD_ERRORS = 200;

export const wantsNotices = (catalog: Catalog) => dig(catalog.get('ci')?.config, 'notify') === true;

interface Screen {
  connection: Connection;
  people: readonly Person[];
}

/** Tells the people who are looking at a repository of news from its forge. */
export function announceResults(
  runtime: Runtime,
  connection: Connection,
  {
    targets$,
    people$,
    view$,
  }: {
    targets$: Observable<unknown>;
    people$: Observable<readonly Person[]>;
    view$: Observable<View>;
  },
) {
  return targets$.pipe(
    map(() => wantsNotices(runtime.catalog)),
    distinctUntilChanged(),
    switchMap((notify) => (notify ? forgeNotices(runtime, view$) : EMPTY)),
    withLatestFrom(people$, view$),
    tap(([{ path, text }, people, { panes }]) => {
      const there = people.filter(({ pane }) =>
        panes.some((one) => one.id === pane && one.path === path),
      );
      showMessage(connection, there, text);
    }),
  );
}

/** The message for each new set of problems. That they are mended replaces the last on screen. */
export function describeProblems(problems$: Observable<readonly string[]>): Observable<string> {
  return problems$.pipe(
    distinctUntilChanged((a, b) => a.join() === b.join()),
    mergeMap(([problem, ...more], index) => {
      if (problem) return [problem + (more.length > 0 ? ` (and ${more.length} more)` : '')];
      return index > 0 ? ['the config is fine now'] : [];
    }),
  );
}

/** Shows the latest message, and all the errors in tmux's config, as soon as someone can see them. */
export function announce(
  screen$: Observable<Screen | undefined>,
  messages$: Observable<string>,
  configErrors$: Observable<readonly string[]>,
): Observable<unknown> {
  const seen$ = screen$.pipe(
    filter((screen): screen is Screen => (screen?.people.length ?? 0) > 0),
    take(1),
  );
  let held: readonly string[] = [];
  return merge(
    messages$.pipe(
      switchMap((text) =>
        seen$.pipe(tap(({ connection, people }) => showMessage(connection, people, text))),
      ),
    ),
    configErrors$.pipe(
      switchMap((errors) => {
        held = [...held, ...errors].slice(0, MOST_HELD_ERRORS);
        return seen$;
      }),
      tap(({ connection, people: [person] }) => {
        if (person) showLines(connection, person, held);
        held = [];
      }),
    ),
  );
}
