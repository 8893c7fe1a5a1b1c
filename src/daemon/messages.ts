import {
  distinctUntilChanged,
  exhaustMap,
  filter,
  map,
  merge,
  mergeMap,
  pairwise,
  switchMap,
  take,
  tap,
  type Observable,
} from 'rxjs';
import type { Connection, Client } from '../tmux/link/connection';
import { showLines, showMessage } from '../tmux/publish/messages';
import type { Config } from './config/parse';
import type { Log } from './process/log';

const MOST_HELD_ERRORS = 200;

interface Attached {
  connection: Connection;
  clients: readonly Client[];
}

/** Logs each new set of config problems, and gives its message. When they are fixed, a message says so and replaces the last one. */
export function describeProblems(config$: Observable<Config>, { logger }: Log): Observable<string> {
  return config$.pipe(
    map(({ problems }) => problems),
    distinctUntilChanged((a, b) => a.join() === b.join()),
    tap((problems) => problems.forEach((text) => logger.error(text))),
    mergeMap(([problem, ...more], index) => {
      if (problem) return [problem + (more.length > 0 ? ` (and ${more.length} more)` : '')];
      return index > 0 ? ['the config is fine now'] : [];
    }),
  );
}

/** tmux keeps the errors of hooks with those of config files, and gives them this file name. */
const isFromHook = (error: string) => error.startsWith('(null):');

/** Emits the first client, as soon as there is one. */
function firstClient(attached$: Observable<Attached | undefined>) {
  return attached$.pipe(
    mergeMap((attached) => attached?.clients.map((client) => ({ ...attached, client })) ?? []),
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
    tap(({ connection, client }) => {
      showLines(connection, client, held);
      held = [];
    }),
  );
}

/**
 * Shows the latest message as soon as someone can see it. tmux may hand the link errors that it
 * meant for the user, so those are shown as tmux would: a config's at once, a hook's at the next attach.
 */
export function showMessages(
  attached$: Observable<Attached | undefined>,
  messages$: Observable<string>,
  errors$: Observable<readonly string[]>,
): Observable<unknown> {
  const anyone$ = firstClient(attached$);
  // A terminal that detaches and attaches again has the same name, so only the last list counts.
  const newcomers$ = attached$.pipe(
    pairwise(),
    map(([before, now]) => {
      const isNew = ({ name }: Client) => !before?.clients.some((other) => other.name === name);
      return now && { ...now, clients: now.clients.filter(isNew) };
    }),
  );
  const nextToAttach$ = firstClient(newcomers$);
  return merge(
    messages$.pipe(
      switchMap((text) =>
        anyone$.pipe(tap(({ connection, clients }) => showMessage(connection, clients, text))),
      ),
    ),
    showErrors(errors$.pipe(map((all) => all.filter((one) => !isFromHook(one)))), () => anyone$),
    showErrors(errors$.pipe(map((all) => all.filter(isFromHook))), () => nextToAttach$),
  );
}
