import { statSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import type { Client } from '../../tmux/link/connection';
import type { PaneReading } from './readings';

/** The panes and the clients, as of one moment. */
export interface Moment {
  at: number;
  panes: ReadonlyMap<string, PaneReading>;
  clients: readonly Client[];
  /** The panes whose cursor has moved since the moment before. */
  moved?: ReadonlySet<string>;
}

export function nextMoment(before: Moment | undefined, now: Moment): Moment {
  const moved = [...now.panes].filter(
    ([id, { cursor }]) => cursor !== before?.panes.get(id)?.cursor,
  );
  return { ...now, moved: new Set(moved.map(([id]) => id)) };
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

/** Whether this pane rang the bell between two moments. tmux has one flag for a whole window. */
export function hasRung(pane: PaneReading, before: Moment | undefined, now: Moment): boolean {
  if (!pane.hasBell || before?.panes.get(pane.id)?.hasBell !== false) return false;
  return [...now.panes.values()].every(
    (other) =>
      other === pane ||
      other.window !== pane.window ||
      lastOutput(other, now) < Math.floor(before.at / 1000),
  );
}
