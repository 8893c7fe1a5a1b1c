import { setTimeout as sleep } from 'node:timers/promises';
import {
  catchError,
  defer,
  endWith,
  filter,
  map,
  merge,
  of,
  repeat,
  shareReplay,
  skip,
  switchMap,
  takeWhile,
  timer,
  type BehaviorSubject,
  type Observable,
} from 'rxjs';
import { messageOf } from '../../../../streams/system/errors';
import { backoffDelay } from '../../../../streams/operators/backoff';
import { openConnection, type Connection, type Traffic } from './control-client';
import { entryCommands } from './entry';
import { needsHold } from './handshake';
import { keepSeat, type Memory, type Sitting } from './keep-seat';
import { hasBeenVisited, OCCUPANCY_QUERY, parseOccupancy, type Occupancy } from './occupancy';
import { chooseSeat, type SeatPolicy } from './seat';
import { runTmux, type Server } from '../server';
import { sweep } from '../../publish/sweep';

/** A few quick ends in a row are ordinary: `attach -d` twice, or a script that comes and goes. */
const RETRY = { first: 10, longest: 1000, healthyAfter: 250 };
const LULL = { ms: 30, tries: 40 };

export type LinkState =
  | { state: 'connecting' | 'gone'; pid?: number; error?: string }
  | { state: 'parked'; pid: number }
  | { state: 'attached'; pid: number; connection: Connection; sitting$: Observable<Sitting> };

export interface LinkOptions {
  server: Server;
  policy$: BehaviorSubject<SeatPolicy>;
  /** The config may have been sourced again, which can clear the hook that a parked link needs. */
  restarted$: Observable<unknown>;
  /** Something changed that tmux sends no notification for, such as `focus-events`. */
  resurvey$: Observable<unknown>;
  traffic: Traffic;
}

/** Undefined once the server has ended, even if another now has its socket. */
async function survey(server: Server): Promise<Occupancy | undefined> {
  const { stdout, error = '' } = await runTmux(server, OCCUPANCY_QUERY);
  const occupancy = parseOccupancy(stdout.split('\n'));
  if (occupancy) return occupancy.serverPid === server.pid ? occupancy : undefined;
  if (/no server running|error connecting|server exited|lost server|ENOENT/.test(error)) {
    return undefined;
  }
  throw new Error(error);
}

/**
 * What ended the last link may be a script that is closing windows. tmux crashes on a notification
 * that was held (see `controlClient`) until its session had gone, so this waits for a lull.
 */
async function surveyWhenCalm(server: Server): Promise<Occupancy | undefined> {
  const shape = ({ sessions }: Occupancy) => sessions.map((s) => `${s.id}:${s.windows}`).join();
  let before = await survey(server);
  for (let tries = 0; before && tries < LULL.tries; tries++) {
    await sleep(LULL.ms);
    const after = await survey(server);
    if (!after || shape(after) === shape(before)) return after;
    before = after;
  }
  return before;
}

/** The life of one control client: waiting, if there is no seat yet, and then seated. */
function sit(options: LinkOptions, occupancy: Occupancy, memory: Memory): Observable<LinkState> {
  const { server, policy$, restarted$, traffic } = options;
  memory.visited ||= hasBeenVisited(occupancy);
  const seat = chooseSeat(occupancy, policy$.value, memory);
  const waits = seat.kind === 'none';
  const entry = entryCommands(seat, occupancy, policy$.value, memory.visited);

  function parked(pid: number): Observable<LinkState | 'leave'> {
    const outdated$ = merge(policy$.pipe(skip(1)), restarted$).pipe(map(() => 'leave' as const));
    return merge(outdated$, of<LinkState>({ state: 'parked', pid }));
  }

  function attached(connection: Connection): Observable<LinkState | 'leave'> {
    const preferred = waits ? undefined : occupancy.defaultSession;
    const seats$ = keepSeat(connection, options, memory, preferred).pipe(
      shareReplay({ bufferSize: 1, refCount: true }),
    );
    const sitting$ = seats$.pipe(filter((sitting) => sitting !== undefined));
    return merge(
      seats$.pipe(
        filter((sitting) => !sitting),
        map(() => 'leave' as const),
      ),
      of<LinkState>({ state: 'attached', pid: connection.pid, connection, sitting$ }),
    );
  }

  const client$ = openConnection(server, entry, traffic).pipe(
    endWith(undefined),
    switchMap((opened) => {
      if (!opened) return of('leave' as const);
      if (opened.seated) return attached(opened.connection);
      const { pid } = opened.connection;
      return waits ? parked(pid) : of<LinkState>({ state: 'connecting', pid });
    }),
    takeWhile((state) => state !== 'leave'),
  );
  // Nothing keeps the values current while the link waits, so they go.
  return waits ? defer(() => sweep(server, process.pid)).pipe(switchMap(() => client$)) : client$;
}

/** Keeps one control client on the server, whatever happens to it, until the server ends. */
export function link(options: LinkOptions): Observable<LinkState> {
  const memory: Memory = { visited: false };
  let started = 0;
  let quickEnds = 0;
  return defer(() => {
    const waitsForLull = started > 0 && needsHold(options.server);
    started = performance.now();
    return (waitsForLull ? surveyWhenCalm : survey)(options.server);
  }).pipe(
    switchMap((occupancy) =>
      occupancy ? sit(options, occupancy, memory) : of<LinkState>({ state: 'gone' }),
    ),
    endWith<LinkState, LinkState[]>({ state: 'connecting' }),
    catchError((error: unknown) => of<LinkState>({ state: 'connecting', error: messageOf(error) })),
    repeat({
      delay() {
        quickEnds = performance.now() - started < RETRY.healthyAfter ? quickEnds + 1 : 0;
        return timer(backoffDelay(quickEnds, RETRY.first, RETRY.longest));
      },
    }),
    takeWhile(({ state }) => state !== 'gone', true),
  );
}
