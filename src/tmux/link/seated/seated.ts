import { setTimeout as sleep } from 'node:timers/promises';
import {
  auditTime,
  BehaviorSubject,
  concatMap,
  defer,
  distinctUntilChanged,
  EMPTY,
  endWith,
  filter,
  firstValueFrom,
  map,
  merge,
  of,
  skip,
  startWith,
  switchMap,
  takeWhile,
  tap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import { possibleAttaches } from '../parking';
import { sendOnce } from '../send-once';
import { runTmux, type Server } from '../server';
import type { LinkOptions, LinkState, LinkHistory } from '../state';
import { linkRemoval } from '../hooks';
import { openConnection, type Opened } from './control-client';
import { entryCommands } from './entry';
import { needsHold } from './handshake';
import { keepSeat } from './keep-seat';
import { hasBeenVisited, OCCUPANCY_QUERY, parseOccupancy, type Occupancy } from './occupancy';
import { chooseSeat, type SeatPolicy } from './seat';

const SETTLE = { ms: 30, tries: 40 };
/** A hook that works has woken the link by then. */
const HOOK_MS = 250;

async function readOccupancy(server: Server): Promise<Occupancy | undefined> {
  const occupancy = parseOccupancy((await runTmux(server, OCCUPANCY_QUERY)).stdout.split('\n'));
  return occupancy?.serverPid === server.pid ? occupancy : undefined;
}

/**
 * What ended the last link may be a script that is closing windows. tmux crashes on a notification
 * that was held (see `controlClient`) until its session had gone, so this waits until the windows stop changing.
 */
async function readWhenStable(server: Server): Promise<Occupancy | undefined> {
  const shape = ({ sessions }: Occupancy) => sessions.map((s) => `${s.id}:${s.windows}`).join();
  let before = await readOccupancy(server);
  for (let tries = 0; before && tries < SETTLE.tries; tries++) {
    await sleep(SETTLE.ms);
    const after = await readOccupancy(server);
    if (!after || shape(after) === shape(before)) return after;
    before = after;
  }
  return before;
}

/** Emits if a client is attached, though no hook has woken the waiting link. */
function missedAttaches(options: LinkOptions, { others }: Occupancy): Observable<unknown> {
  const hasOthers$ = new BehaviorSubject(others.length > 0);
  return hasOthers$.pipe(
    distinctUntilChanged(),
    switchMap((hasOthers) => merge(possibleAttaches(options, hasOthers), of(undefined))),
    auditTime(HOOK_MS),
    concatMap(() => readOccupancy(options.server)),
    filter((now) => now !== undefined),
    tap((now) => hasOthers$.next(now.others.length > 0)),
    filter(({ clients }) => clients.length > 0),
  );
}

function sit(
  options: LinkOptions,
  policy: SeatPolicy,
  occupancy: Occupancy,
  history: LinkHistory,
): Observable<LinkState> {
  const { server, policy$, reloads$ } = options;
  history.visited ||= hasBeenVisited(occupancy);
  const seat = chooseSeat(occupancy, policy, history);
  const waits = seat.kind === 'none';

  /** Undefined means that the link should detach. */
  function follow(opened: Opened | undefined): Observable<LinkState | undefined> {
    if (!opened) return of(undefined);
    const { pid, seated } = opened;
    if (!seated) {
      const missed$ = waits ? missedAttaches(options, occupancy) : EMPTY;
      return merge(policy$.pipe(skip(1)), reloads$, missed$).pipe(
        map(() => undefined),
        startWith<LinkState | undefined>({ state: waits ? 'parked' : 'connecting', pid }),
      );
    }
    const defaultSession = waits ? undefined : occupancy.defaultSession;
    const attached = {
      state: 'attached',
      pid,
      connection: { ...opened.connection, defaultSession },
    } as const;
    return keepSeat(opened, options, history, defaultSession).pipe(
      distinctJson(),
      map((status) => status && { ...attached, ...status }),
    );
  }

  const client$ = openConnection(
    server,
    entryCommands(seat, occupancy, policy, history.visited),
    options,
  ).pipe(
    endWith(undefined),
    switchMap(follow),
    takeWhile((state) => state !== undefined),
  );
  if (!waits) return client$;
  return defer(async () => {
    const send = sendOnce(server);
    await options.clear(send);
    await send(await linkRemoval(send));
  }).pipe(switchMap(() => client$));
}

/** The life of one attached control client: waiting, if there is no seat yet, and then seated. */
export function connectSeated(options: LinkOptions, history: LinkHistory): Observable<LinkState> {
  const { server, policy$ } = options;
  const read = history.claimed && needsHold(server) ? readWhenStable : readOccupancy;
  return defer(async () => [await read(server), await firstValueFrom(policy$)] as const).pipe(
    switchMap(([occupancy, policy]) =>
      occupancy ? sit(options, policy, occupancy, history) : EMPTY,
    ),
  );
}
