import {
  combineLatest,
  defer,
  finalize,
  ignoreElements,
  map,
  merge,
  of,
  shareReplay,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { messageOf } from '../../streams/system/errors';
import { distinctJson } from '../../streams/operators/distinct-json';
import { changesOf } from '../tmux/publish/changes';
import { ConnectionClosed, type Connection } from '../tmux/link/seated/control-client';
import { FORMATS_SUBSCRIPTION, followDemand } from '../tmux/demand/formats';
import type { Sitting } from '../tmux/link/seated/keep-seat';
import { MARKS } from '../tmux/link/marks';
import type { Client } from '../tmux/link/seated/occupancy';
import { Publisher } from '../tmux/publish/publisher';
import { redrawCommands } from '../tmux/publish/redraw';
import { bind, EMPTY_SCENE } from '../tmux/view/view';
import { LEFTOVERS_QUERY, parseLeftovers } from '../tmux/publish/sweep';
import { targetsFor } from '../tmux/publish/targets';
import { announce, wantsNotices } from './announce';
import type { Daemon } from './daemon';
import { followScene } from '../tmux/view/follow-view';

const shared = <T>() => shareReplay<T>({ bufferSize: 1, refCount: true });

/** What decides how hidden variables are brought to the screen. */
interface Audience {
  people: readonly Client[];
  hasJobs: boolean;
}

async function takeOver(
  { log, runtime }: Daemon,
  connection: Connection,
  audience: Audience,
): Promise<Publisher> {
  const replies = await connection.send([
    ...LEFTOVERS_QUERY,
    ['set-environment', '-gh', MARKS.owner, `${process.pid}`],
  ]);
  const { published, panes } = parseLeftovers(replies.flat());
  return new Publisher(
    {
      clock: runtime.system.clock,
      send: (commands) => connection.send(commands),
      redraw: (writes) => redrawCommands(writes, audience.people, audience.hasJobs),
      onWrite({ name, pane, text, cause }) {
        log.logger.debug({ option: name, pane: pane || null, value: text, cause }, 'published');
      },
      onError(error) {
        if (!(error instanceof ConnectionClosed)) log.logger.warn(messageOf(error));
      },
    },
    published,
    panes,
  );
}

/** All that happens on one seated connection: from tmux's formats and panes back to its options. */
export function display(
  daemon: Daemon,
  connection: Connection,
  sitting$: Observable<Sitting>,
): Observable<never> {
  const { runtime, settings$, restarted$ } = daemon;
  const audience: Audience = { people: [], hasJobs: false };

  const publish = (publisher: Publisher) => {
    const targets$ = followDemand(
      connection,
      sitting$,
      runtime.catalog,
      settings$,
      restarted$,
    ).pipe(
      tap(({ hasJobs }) => (audience.hasJobs = hasJobs)),
      map((demand) => targetsFor(demand, runtime.catalog, settings$.value)),
      distinctJson((targets) => [targets, wantsNotices(runtime)]),
      tap((targets) => {
        publisher.own(targets);
        daemon.published = targets.map(({ name }) => name);
      }),
      shared(),
    );
    const scene$ = targets$.pipe(
      map((targets) => targets.filter(({ scope }) => scope !== 'global')),
      map((local) => ({
        needed: local.length > 0 || wantsNotices(runtime),
        allWindows: local.some(({ use }) => use.allWindows),
      })),
      distinctJson(),
      switchMap(({ needed, allWindows }) =>
        needed
          ? followScene(daemon, connection, sitting$, allWindows).pipe(
              tap(({ panes }) => publisher.keepPanes(new Set(panes.map(({ id }) => id)))),
            )
          : of(EMPTY_SCENE),
      ),
      shared(),
    );
    const bindings$ = combineLatest([targets$, scene$], bind).pipe(shared());
    return merge(
      changesOf(runtime, bindings$).pipe(tap((change) => publisher.take(change))),
      announce(daemon, connection, sitting$, scene$),
    ).pipe(
      finalize(() => {
        publisher.stop();
        daemon.published = [];
      }),
    );
  };

  return merge(
    sitting$.pipe(tap(({ people }) => (audience.people = people))),
    // The fingerprint of the formats also holds the options that decide the seat.
    connection.changesOf(FORMATS_SUBSCRIPTION).pipe(tap(() => daemon.resurvey$.next())),
    defer(() => takeOver(daemon, connection, audience)).pipe(switchMap(publish)),
  ).pipe(ignoreElements());
}
