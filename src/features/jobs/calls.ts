import { followFormats, type Row } from '../../tmux/view/follow-formats';
import type { Screen } from '../feature';
import { HandBack, type Call, type Treatment } from './job';

const ALWAYS = ['#{pane_id}', '#{session_path}', '#{pane_current_path}'];
/** tmux would hand these to the shell as code. statusd does not. */
const SHELL_CODE = /[;&|<>$`()'"\\\n]/;

/** The formats that a job's text depends on. `parts` is from `commandParts`. */
export const formatsOf = (parts: readonly string[], { keys = [] }: Treatment) => [
  ...parts.filter((_, i) => i % 2 === 1),
  ...keys,
];

export const followRows = (screen: Screen, formats: readonly string[]) =>
  followFormats(screen, formats, ALWAYS);

function valueFor(format: string, row: Row): string {
  const value = row.get(format) ?? '';
  if (format.startsWith('#{q:') ? value.includes('\n') : SHELL_CODE.test(value)) {
    throw new HandBack(`${format} has characters that the shell would run as code`);
  }
  return value;
}

/** `parts` is from `commandParts`. */
export function callIn(row: Row, parts: readonly string[], keys: readonly string[] = []): Call {
  const [pane = '', directory = '', panePath = ''] = ALWAYS.map((format) => row.get(format));
  const command = parts.map((part, i) => (i % 2 ? valueFor(part, row) : part)).join('');
  const key = JSON.stringify([command, ...keys.map((format) => row.get(format))]);
  return { command, directory, pane, panePath, key };
}

/** Undefined until the pane is listed. */
export function callForPane(
  rows: readonly Row[],
  pane: string,
  parts: readonly string[],
  keys?: readonly string[],
) {
  const [call, ...others] = rows.flatMap((row) =>
    row.get('#{pane_id}') === pane ? callIn(row, parts, keys) : [],
  );
  if (others.some(({ key }) => key !== call?.key)) {
    throw new HandBack('its text differs between sessions that share a window');
  }
  return call;
}
