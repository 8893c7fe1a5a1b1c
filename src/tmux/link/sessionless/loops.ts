import { asPattern, commandLine, type Command } from '../quote';
import { CHANNEL, CLAIM, END_LINK, LINK_VARIABLES } from '../hooks';

/*
 * A client stays connected while it has commands to run. A loop is a line of turns, each of which
 * sources a FIFO, and what comes through the FIFO may end with another such line. So only the daemon
 * keeps a loop going: one that is not fed waits, and one that fails runs out instead of spinning.
 *
 * `if-shell` and `run-shell -C` could loop too, but from tmux 3.3 they leak all that they parse.
 */

/**
 * tmux nests 50 files at most. These give 400 million turns, after which the link reconnects. A loop
 * that fails prints a line for each turn that is left, and Linux holds only 70 for a stopped daemon.
 */
const TURNS_A_LINE = 6;
const DEEPEST = 11;
/** Kept small: each event prints a line, and a client with unread output cannot exit. */
const EVENTS_A_TURN = 16;

export const EVENT = 'changed';

export interface Loop {
  fifo: string;
  /** Printed as each turn begins, with its depth after it. */
  ready: string;
}

function turns({ fifo, ready }: Loop, depth: number): Command[] {
  const turn = [
    ['display-message', '-p', `${ready} ${depth}`],
    ['source-file', asPattern(fifo)],
  ];
  return Array.from({ length: TURNS_A_LINE }, () => turn).flat();
}

export const firstTurns = (loop: Loop, before: readonly Command[] = []) =>
  commandLine([...before, ...turns(loop, 1)]);

export const hasMoreTurns = (depth: number) => depth < DEEPEST;

/** What to feed a turn at this depth, so that it runs these lines. */
export function turnText(loop: Loop, depth: number, lines: readonly string[]): string {
  const more = hasMoreTurns(depth) ? [commandLine(turns(loop, depth + 1))] : [];
  return [...lines, ...more, ''].join('\n');
}

/** Ends any earlier link, and records the channel that ends this one. */
export const takeOver = (channel: string): Command[] => [
  CLAIM,
  END_LINK,
  ['set-environment', '-gu', LINK_VARIABLES.ending],
  ['set-environment', '-gh', LINK_VARIABLES.link, channel],
];

/** Prints before each wait, so a signal that came between two turns is not lost. */
export const LISTENING = Array.from({ length: EVENTS_A_TURN }, () =>
  commandLine([
    ['display-message', '-p', EVENT],
    ['wait-for', CHANNEL],
  ]),
);
