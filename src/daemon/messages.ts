import {
  distinctUntilChanged,
  EMPTY,
  exhaustMap,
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
import { forgeNotices } from '../features/notices/forge-notices';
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

/** tmux keeps the errors of hooks with those of config files, and gives them this file name. */
const isFromHook = (error: string) => error.startsWith('(null):');

/** Emits the first client that `accepts` allows, as soon as there is one. */
function firstClient(
  screen$: Observable<Screen | undefined>,
  accepts: (person: Person) => boolean,
) {
  return screen$.pipe(
    mergeMap(
      (screen) => screen?.people.filter(accepts).map((person) => ({ ...screen, person })) ?? [],
    ),
    take(1),
  );
}

/** Collects errors until `reader` gives a client, and shows them over its pane. */
function showErrors(
  errors$: Observable<readonly string[]>,
  reader: () => ReturnType<typeof firstClient>,
): Observable<unknown> {
  let held: readonly string[] = [];
  return errors$.pipe(
    filter((errors) => errors.length > 0),
    tap((errors) => (held = [...held, ...errors].slice(0, MOST_HELD_ERRORS))),
    exhaustMap(reader),
    tap(({ connection, person }) => {
      showLines(connection, person, held);
      held = [];
    }),
  );
}

/**
 * Shows the latest message as soon as someone can see it. tmux may hand the link errors that it
 * meant for the user, so those are shown as tmux would: a config's at once, a hook's at the next attach.
 */
export function announce(
  screen$: Observable<Screen | undefined>,
  messages$: Observable<string>,
  errors$: Observable<readonly string[]>,
): Observable<unknown> {
  const anyone$ = firstClient(screen$, () => true);
  const nextToAttach$ = screen$.pipe(
    take(1),
    switchMap((before) =>
      firstClient(screen$, ({ name }) => !before?.people.some((other) => other.name === name)),
    ),
  );
  return merge(
    messages$.pipe(
      switchMap((text) =>
        anyone$.pipe(tap(({ connection, people }) => showMessage(connection, people, text))),
      ),
    ),
    showErrors(errors$.pipe(map((all) => all.filter((one) => !isFromHook(one)))), () => anyone$),
    showErrors(errors$.pipe(map((all) => all.filter(isFromHook))), () => nextToAttach$),
  );
}
