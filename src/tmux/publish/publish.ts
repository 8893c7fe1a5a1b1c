import { defer, Observable, switchMap } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';
import { hasCopy } from '../demand/ownership';
import { ConnectionClosed, type Connection, type Send } from '../link/connection';
import type { View } from '../view/view';
import type { Change } from './changes';
import { sendKeepingUsersValues } from './keep-users-values';
import { readLeftovers } from './leftovers';
import { paceOf } from './pace';
import { Publisher, type Write } from './publisher';
import type { RedrawContext } from './redraw';
import type { TableChange } from './table-changes';
import type { Published } from '../link/variables';

export interface PublishInputs {
  clock: Clock;
  names$: Observable<{ ours: readonly (Published & { id: string })[]; users: readonly string[] }>;
  view$: Observable<View>;
  changes$: Observable<Change | TableChange>;
  redrawContext$: Observable<RedrawContext>;
  /** The user's tmux config may have been sourced again. */
  reloads$: Observable<unknown>;
}

async function globalOptionNames(send: Send): Promise<Set<string>> {
  const [lines = []] = await send([['show-options', '-g']]);
  return new Set(lines.map((line) => line.split(' ', 1).join()));
}

/** Writes the changes to tmux, taking over what an earlier link left. Emits each write, or refusal. */
export function publish({ send }: Connection, inputs: PublishInputs): Observable<Write | Error> {
  const { clock, names$, view$, changes$, redrawContext$, reloads$ } = inputs;
  return defer(() => readLeftovers(send)).pipe(
    switchMap(
      ({ published }) =>
        new Observable<Write | Error>((subscriber) => {
          // These can have a value of statusd's with no copy: an earlier daemon's, or a hidden variable.
          const known = new Set(published.map(({ name }) => name));
          const isNew = (name: string) => !known.has(name);
          const publisher = new Publisher(
            {
              clock,
              send: (commands, globals = []) =>
                sendKeepingUsersValues(send, commands, globals, isNew),
              onWrite: (write) => subscriber.next(write),
              onError(error) {
                if (!(error instanceof ConnectionClosed)) subscriber.next(error as Error);
              },
            },
            published,
          );
          const follow = <T>(source$: Observable<T>, next: (value: T) => void) =>
            subscriber.add(source$.subscribe({ next, error: (error) => subscriber.error(error) }));
          follow(redrawContext$, (latest) => (publisher.context = latest));
          follow(paceOf(redrawContext$, clock), () => publisher.release());
          follow(names$, ({ ours, users }) => {
            for (const one of ours) if (!hasCopy(one)) known.add(one.name);
            publisher.own(ours, users);
          });
          follow(view$, (view) => {
            if (view.panes.length > 0) publisher.keepPanes(new Set(view.panes.map(({ id }) => id)));
          });
          follow(changes$, (change) =>
            'table' in change ? publisher.takeTable(change) : publisher.take(change),
          );
          follow(reloads$.pipe(switchMap(() => globalOptionNames(send))), (names) =>
            publisher.restoreMissing(names),
          );
          return () => publisher.stop();
        }),
    ),
  );
}
