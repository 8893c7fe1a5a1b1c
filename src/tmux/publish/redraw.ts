import type { Option } from '../demand/options';
import { onlyIf, type Command } from '../link/quote';
import type { Client } from '../link/connection';

/** A line that tmux redraws this often by itself picks up periodic values soon enough. */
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
  writes: readonly { cause: string }[],
  { clients, hasJobs }: RedrawContext,
): Command[][] {
  if (writes.length === 0) return [];
  const periodic = writes.every(({ cause }) => cause === 'tick');
  const redrawsOften = ({ statusInterval }: Client) =>
    statusInterval > 0 && statusInterval <= OFTEN_SECS;
  const waiting = clients.filter(
    (client) => !client.control && !(periodic && redrawsOften(client)),
  );
  if (!hasJobs) return waiting.map(refresh);
  return [...new Map(waiting.map((client) => [client.session, client])).values()].map(
    redrawBorders,
  );
}
