import { statSync } from 'node:fs';
import type { Mark } from '../../../streams/runtime/marks';
import { attempt } from '../../../streams/system/errors';
import type { Client } from '../../tmux/link/connection';
import type { PaneReading } from './readings';

/** The panes and the clients, as of one moment. */
export interface Moment {
  at: number;
  panes: ReadonlyMap<string, PaneReading>;
  clients: readonly Client[];
}

/** Linux updates a terminal's modification time only at the first write in each block of 8 s. */
const latestWrite = (tty: string) =>
  attempt(() => Math.floor(statSync(tty).mtimeMs / 8000) * 8 + 7);

/**
 * The latest second in which the pane may have printed. Before 3.8 tmux records that for whole
 * windows, so the terminals' own times tell a silent pane from its busy neighbour.
 */
export function lastOutput(pane: PaneReading, { panes }: Moment, writtenAt = latestWrite): number {
  if (pane.output) return pane.output;
  const { windowOutput } = pane;
  const isBusy = (other: PaneReading) =>
    other.window === pane.window && other !== pane && (writtenAt(other.tty) ?? 0) >= windowOutput;
  return [...panes.values()].some(isBusy)
    ? Math.min(windowOutput, writtenAt(pane.tty) ?? Infinity)
    : windowOutput;
}

/**
 * Whether someone pressed a key in the pane between two moments, and its program reacted. tmux also
 * counts the keys that leave a pane, and a loss of focus, after which a program may merely repaint.
 */
export function wasAnswered(id: string, before: Moment, now: Moment): boolean {
  const [was, pane] = [before.panes.get(id), now.panes.get(id)];
  if (!was || !pane || pane.isInMode) return false;
  return before.clients.some((earlier) => {
    const client = now.clients.find(({ name }) => name === earlier.name);
    if (earlier.pane !== id || !client || client.activity <= earlier.activity) return false;
    const hasStayed = client.pane === id && client.focused && earlier.focused;
    return pane.cursor !== was.cursor || (hasStayed && lastOutput(pane, now) >= client.activity);
  });
}

/** Whether a mark is over: its pane has closed or, with `--idle`, has gone silent or been answered. */
export function hasEnded(id: string, mark: Mark, before: Moment | undefined, now: Moment): boolean {
  const pane = now.panes.get(id);
  if (!pane) return mark.at < now.at;
  if (!mark.idle) return false;
  if (mark.state === 'working') {
    return now.at - Math.max(mark.at, 1000 * (lastOutput(pane, now) + 1)) >= mark.idle;
  }
  return before !== undefined && before.at >= mark.at && wasAnswered(id, before, now);
}
