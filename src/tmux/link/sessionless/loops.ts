import { commandLine, quote, type Command } from '../quote';
import { WANTS_TO_EXIT } from '../survey';
import { CHANNEL, CLAIM, VARIABLES, WAKE } from '../traces';

/*
 * A client stays connected while it has commands to run. Each of the two loops is a list whose last
 * command runs the next list out of a hidden variable. That nests nothing and reads no file, and
 * since an error drops the rest of a list, a loop that fails ends instead of spinning.
 */

export const EVENT = 'changed';

const runIf = (condition: string, commands: string): Command => [
  'run-shell',
  '-C',
  `#{?${condition},${commands},}`,
];
const holds = (variable: string, value: string) => `#{==:#{${variable}},${value}}`;
const setVariable = (name: string, value: string) => ['set-environment', '-gh', name, value];

/** Unlike `set-environment`, this takes effect even if the rest of its file cannot be parsed. */
const assignment = (name: string, value: string) => `%hidden ${name}=${quote(value)}`;

/** Waits for one batch, and goes on only if that batch really came. */
export function commandTurn(id: string, turn: number, fifo: string, end: Command): string {
  return commandLine([
    ['source-file', fifo.replace(/[*?[\]\\]/g, '\\$&')],
    end,
    runIf(holds(VARIABLES.turn, `${id}.${turn}`), `#{${VARIABLES.next}}`),
  ]);
}

/** The text of a batch. `next` is the turn after this one. */
export function batchText(
  id: string,
  turn: number,
  next: string,
  lines: readonly string[],
): string {
  return [
    assignment(VARIABLES.turn, `${id}.${turn}`),
    assignment(VARIABLES.next, next),
    assignment(VARIABLES.told, '0'),
    ...lines,
    '',
  ].join('\n');
}

/**
 * Prints a line at once, and then one whenever a hook signals, but no second one until the daemon
 * has written: a client with unread output cannot exit. A server that wants to exit wakes every
 * waiter on each of its turns; this loop then ends, with no help from the daemon.
 */
export function eventLoop(id: string): string {
  const tell = commandLine([['display-message', '-p', EVENT], setVariable(VARIABLES.told, '1')]);
  const goOn = runIf(
    `#{?${WANTS_TO_EXIT},0,${holds(VARIABLES.link, id)}}`,
    `#{?${VARIABLES.told},,${tell} ; }#{${VARIABLES.listen}}`,
  );
  return commandLine([
    CLAIM,
    setVariable(VARIABLES.link, id),
    setVariable(VARIABLES.listen, commandLine([['wait-for', CHANNEL], goOn])),
    setVariable(VARIABLES.told, '0'),
    // An earlier link that is still there finds that it is no longer meant, and ends.
    WAKE,
    goOn,
  ]);
}
