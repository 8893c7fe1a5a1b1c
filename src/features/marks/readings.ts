import { rowFormat, rowsOf, type Send } from '../../tmux/link/connection';
import { ifAnySession, prepared } from '../../tmux/link/quote';
import { isAtLeast } from '../../tmux/link/server';

/** What tmux knows of the program in a pane. Times are in whole seconds. */
export interface PaneReading {
  id: string;
  window: string;
  pid: number;
  tty: string;
  /** In copy mode or another mode, where keys do not reach the program. */
  isInMode: boolean;
  /** Changes when the cursor moves or the screen scrolls. */
  cursor: string;
  windowOutput: number;
  /** From tmux 3.8. */
  output?: number;
  /** From tmux 3.7, while the program reports it with OSC 9;4. */
  progress?: { state: string; percent: number };
  /** From tmux 3.8, if the shell reports it with OSC 133. */
  finished?: { at: number; seconds: number; status: number };
  isRunning: boolean;
  command: string;
  title: string;
}

const FORMAT = rowFormat(
  'reading',
  'pane_id',
  'window_id',
  'pane_pid',
  'pane_tty',
  'pane_in_mode',
  '#{cursor_x},#{cursor_y},#{history_size}',
  'window_activity',
  'pane_last_output_time',
  '#{pane_pb_state} #{pane_pb_progress}',
  '#{pane_command_running} #{pane_command_end_time} #{pane_command_duration} #{pane_command_status}',
  '#{s/[\t\n]/ /:pane_current_command}',
  // tmux refuses a title that has a control character.
  'pane_title',
);
const LIST = prepared(ifAnySession(['list-panes', '-a', '-F', FORMAT]));

function parse(row: readonly string[]): PaneReading {
  const [id = '', window = '', pid, tty = '', mode, cursor = '', windowOutput, output] = row;
  const [bar = '', events = '', command = '', title = ''] = row.slice(8);
  const [state = '', percent] = bar.split(' ');
  const [running, end, seconds, status] = events.split(' ');
  return {
    id,
    window,
    pid: Number(pid),
    tty,
    isInMode: Number(mode) > 0,
    cursor,
    windowOutput: Number(windowOutput),
    output: Number(output) || undefined,
    progress: state && state !== 'hidden' ? { state, percent: Number(percent) } : undefined,
    finished:
      end && status
        ? { at: Number(end), seconds: Number(seconds), status: Number(status) }
        : undefined,
    isRunning: running === '1',
    command,
    title: title.trim(),
  };
}

export async function readPanes(send: Send): Promise<Map<string, PaneReading>> {
  const rows = rowsOf('reading', (await send([LIST])).flat());
  return new Map(rows.map(parse).map((reading) => [reading.id, reading]));
}

/** Changes when a program announces something. It costs the server no system call, unlike a reading. */
export function announcementsFormat(version: string): string {
  const from = (minor: number, format: string) =>
    isAtLeast(version, 3, minor) === false ? '' : format;
  const progress = from(7, '#{pane_pb_state}#{pane_pb_progress}');
  const commands = from(8, '#{pane_command_running}#{pane_command_end_time}');
  return `#{S:#{W:#{P:#{pane_title}${progress}${commands}.}}}`;
}
