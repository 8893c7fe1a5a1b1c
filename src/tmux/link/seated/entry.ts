import { SERVER_VARIABLES } from '../variables';
import { CLAIM } from '../hooks';
import { REMOVE_WAKE_HOOKS, WAKE_HOOKS } from './hooks';
import { ATTACHED, type Occupancy } from './occupancy';
import { takeOwnSession } from './own-session';
import { commandLine, type Command } from '../quote';
import { LINK_FLAGS, type Seat, type SeatPolicy } from './seat';

/** `-E` leaves the session's environment, and so its SSH agent, as it is. */
export const attachTo = (target: string): Command => [
  'attach-session',
  '-E',
  ...LINK_FLAGS,
  '-t',
  target,
];

/** The command line that gives a new control client its seat, at once or when there is one. */
export function entryCommands(
  seat: Seat,
  occupancy: Occupancy,
  policy: SeatPolicy,
  visited: boolean,
): Command[] {
  const noteUnvisited = visited
    ? []
    : [['set-environment', '-gh', SERVER_VARIABLES.unvisited, '1']];
  if (seat.kind === 'guest') return [CLAIM, ...noteUnvisited, attachTo(seat.session)];
  if (seat.kind === 'own') return [CLAIM, ...noteUnvisited, ...takeOwnSession(occupancy)];

  // A signal that nobody waited for would end the next wait at once, so no channel is used twice.
  const channel = `statusd-${process.pid}-${process.hrtime.bigint()}`;
  const forAnySession = !visited || !policy.park;
  const hooks = [...WAKE_HOOKS.client, ...(forAnySession ? WAKE_HOOKS.session : [])];
  // A client that attached since the last query did so before these hooks were set.
  const nobodyCame = forAnySession ? '#{==:#{S:1},}' : `#{==:${ATTACHED},${occupancy.attached}}`;
  return [
    CLAIM,
    ...hooks.map((hook) => ['set-hook', '-g', hook, commandLine([['wait-for', '-S', channel]])]),
    ['if-shell', '-F', nobodyCame, commandLine([['wait-for', channel]])],
    ...REMOVE_WAKE_HOOKS,
    // A server that is about to exit wakes its waiters too; this ends the list there.
    ['has-session'],
    ...noteUnvisited,
    // `:` is the most recently used session. With no target, tmux would prefer an unattached one.
    ...(policy.seat === 'own' ? takeOwnSession(occupancy) : [attachTo(':')]),
  ];
}
