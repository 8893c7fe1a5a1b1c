import {
  catchError,
  concat,
  defer,
  distinctUntilChanged,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  BehaviorSubject,
  switchMap,
  tap,
  throwError,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { coalesce } from '../../../../streams/operators/coalesce';
import { messageOf } from '../../../../streams/system/errors';
import { isPerson, rowFormat, rowsOf, type Connection } from '../connection';
import { pulseIn, READ_PULSE } from '../pulse';
import { commandLine, ifAnySession } from '../quote';
import type { LinkOptions, LinkState, Memory } from '../state';
import { EVENT_HOOKS, WAKE } from '../traces';
import { startClients } from './clients';

const PROOF_MS = 3000;

/** The link ended, or stayed silent, before its first round trip. */
export class Unproven extends Error {}

interface Attendance {
  /** Values have someone to be for. */
  wanted: boolean;
  count: string;
}

const CHECK = [
  READ_PULSE,
  ['show-hooks', '-g'],
  ['show-hooks', '-gw'],
  ifAnySession(['list-sessions', '-F', rowFormat('session', 'session_last_attached')]),
  ifAnySession(['list-clients', '-F', rowFormat('client', 'client_flags')]),
];

/** Puts back any hook that is missing, and finds out who is there. */
async function check({ send }: Connection, park: boolean, memory: Memory): Promise<Attendance> {
  const lines = (await send(CHECK)).flat();
  memory.claimed = true;
  const missing = EVENT_HOOKS.filter((name) => !lines.some((line) => line.startsWith(`${name} `)));
  if (missing.length > 0) {
    // The signal stands for whatever happened while they were missing.
    await send([...missing.map((name) => ['set-option', '-gq', name, commandLine([WAKE])]), WAKE]);
  }
  const sessions = rowsOf('session', lines);
  const anybody = rowsOf('client', lines).some(([flags = '']) => isPerson(flags));
  memory.visited ||= anybody || sessions.some(([lastAttached]) => Number(lastAttached) > 0);
  const wanted = anybody || (sessions.length > 0 && !(park && memory.visited));
  return { wanted, count: pulseIn(lines).clients };
}

/** Parks and wakes without ever leaving the server. */
function follow(connection: Connection, pid: number, options: LinkOptions, memory: Memory) {
  const { policy$, restarted$, clear } = options;
  const { send } = connection;
  const attached: LinkState = { state: 'attached', pid, send, connection };
  const parked: LinkState = { state: 'parked', pid, send };
  // Each check's result is fed back: it decides the next step, and whether a timer runs.
  const found$ = new BehaviorSubject<Attendance | undefined>(undefined);

  function statesFor({ wanted, count }: Attendance): Observable<LinkState> {
    const before = found$.value?.wanted;
    found$.next({ wanted, count });
    if (wanted || before === false) return of(wanted ? attached : parked);
    // Publishing stops first, and the next check waits until the values have gone.
    return concat(
      of<LinkState>({ state: before ? 'attached' : 'connecting', pid, send }),
      defer(() => clear(send)).pipe(ignoreElements()),
      of(parked),
    );
  }

  // No hook may tell of a client that leaves (see `EVENT_HOOKS`), so the clients are counted.
  const departures$ = found$.pipe(
    map((found) => found?.wanted),
    distinctUntilChanged(),
    switchMap((wanted) => (wanted ? connection.pulse$ : EMPTY)),
    filter(({ clients }) => clients !== found$.value?.count),
  );
  return merge(connection.changed$, restarted$, departures$, policy$).pipe(
    withLatestFrom(policy$),
    coalesce(([, { park }]) =>
      defer(() => check(connection, park, memory)).pipe(switchMap(statesFor)),
    ),
    distinctUntilChanged(),
  );
}

/** The life of one link with no session. */
export function connectWithoutSession(
  kind: 'plain' | 'control',
  options: LinkOptions,
  memory: Memory,
): Observable<LinkState> {
  return defer(() => {
    let proven = false;
    const silence$ = timer(PROOF_MS).pipe(
      filter(() => !proven),
      map((): never => {
        throw new Error(`tmux gave no answer through a FIFO in ${PROOF_MS / 1000} s`);
      }),
    );
    const states$ = startClients(kind === 'control', options).pipe(
      switchMap(({ pid, connection }) =>
        connection
          ? follow(connection, pid, options, memory)
          : of<LinkState>({ state: 'connecting', pid }),
      ),
      tap(({ send }) => (proven ||= send !== undefined)),
    );
    return merge(states$, silence$).pipe(
      catchError((error: unknown) =>
        proven ? EMPTY : throwError(() => new Unproven(messageOf(error))),
      ),
    );
  });
}
