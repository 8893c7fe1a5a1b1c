import type { Send } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import { asWords, listPanes } from '../../tmux/view/list-panes';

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
  /** Something in its window has rung the bell since anyone was there. */
  hasBell: boolean;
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

const FIELDS = {
  id: 'pane_id',
  window: 'window_id',
  pid: 'pane_pid',
  tty: 'pane_tty',
  mode: 'pane_in_mode',
  cursor: '#{cursor_x},#{cursor_y},#{history_size}',
  windowOutput: 'window_activity',
  bell: 'window_bell_flag',
  output: 'pane_last_output_time',
  bar: '#{pane_pb_state} #{pane_pb_progress}',
  events:
    '#{pane_command_running} #{pane_command_end_time} #{pane_command_duration} #{pane_command_status}',
  command: asWords('pane_current_command'),
  // tmux refuses a title that has a control character.
  title: 'pane_title',
};

function parse({ mode, bell, bar, events, ...row }: typeof FIELDS): PaneReading {
  const [state = '', percent] = bar.split(' ');
  const [running, end, seconds, status] = events.split(' ');
  return {
    ...row,
    pid: Number(row.pid),
    isInMode: Number(mode) > 0,
    windowOutput: Number(row.windowOutput),
    hasBell: bell === '1',
    output: Number(row.output) || undefined,
    progress: state && state !== 'hidden' ? { state, percent: Number(percent) } : undefined,
    finished:
      end && status
        ? { at: Number(end), seconds: Number(seconds), status: Number(status) }
        : undefined,
    isRunning: running === '1',
    title: row.title.trim(),
  };
}

export async function readPanes(send: Send): Promise<Map<string, PaneReading>> {
  return new Map((await listPanes(send, FIELDS)).map((row) => [row.id, parse(row)]));
}

/** Changes when a program announces something. It costs the server no system call, unlike a reading. */
export function announcementsFormat(version: string): string {
  const from = (minor: number, format: string) =>
    isAtLeast(version, 3, minor) === false ? '' : format;
  const progress = from(7, '#{pane_pb_state}#{pane_pb_progress}');
  const commands = from(8, '#{pane_command_running}#{pane_command_end_time}');
  return `#{S:#{W:#{P:#{pane_title}${progress}${commands}.}}}`;
}
