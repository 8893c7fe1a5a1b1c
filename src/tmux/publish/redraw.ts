import type { Urgency } from '../../../streams/runtime/provider';
import type { Option } from '../demand/options';
import { onlyIf, type Command } from '../link/quote';
import type { Client } from '../link/connection';

/** A line that tmux redraws this often by itself picks up a tick's values soon enough. */
const OFTEN_SECS = 2;

export interface RedrawContext {
  clients: readonly Client[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
  /** `status-interval`, where it is set. */
  interval?: Option;
}

const refresh = ({ name }: Client): Command[] => [['refresh-client', '-S', '-t', name]];

/**
 * `refresh-client -S` kills running `#()` jobs. Setting a pane's input to what it already is also
 * redraws the status line, and the borders, and fires no hook.
 */
function redrawBorders({ pane }: Client): Command[] {
  const isOff = `#{S:#{?#{==:#{pane_id},${pane}},#{pane_input_off},}}`;
  return [
    onlyIf(`#{m:0*,${isOff}}`, ['select-pane', '-e', '-t', pane]),
    onlyIf(`#{m:1*,${isOff}}`, ['select-pane', '-d', '-t', pane]),
  ];
}

/** For each client, the commands that redraw its status line without repainting its panes. */
export function redrawCommands(
  writes: readonly { urgency: Urgency }[],
  { clients, hasJobs }: RedrawContext,
): Command[][] {
  if (writes.length === 0) return [];
  const canWait = writes.every(({ urgency }) => urgency === 'tick');
  const redrawsOften = ({ statusInterval }: Client) =>
    statusInterval > 0 && statusInterval <= OFTEN_SECS;
  const waiting = clients.filter((client) => !client.control && !(canWait && redrawsOften(client)));
  if (!hasJobs) return waiting.map(refresh);
  return [...new Map(waiting.map((client) => [client.session, client])).values()].map(
    redrawBorders,
  );
}
