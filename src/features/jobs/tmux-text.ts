import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../../../streams/limits';
import type { Job } from '../../tmux/overlay/jobs';
import { splitFormat } from '../../tmux/demand/jobs';
import { HandBack } from './job';

// What tmux does to a job's command and output. `format_job_get` in tmux's format.c is the model.

/** Short forms of formats, such as `#S`. */
const ALIAS = /^#[DFHIPSTWh]$/;
/** Formats whose value is the same for every client that shows a pane. */
const PANE_FORMAT =
  /^#\{(?:[qbd]:)?(?:(?:pane|window)_\w+|session_(?:name|path|id)|host(?:_short)?|pid|socket_path|@[\w-]+)\}$/;
/** glibc leaves `%` alone before anything else. Other C libraries do not. */
const TIME_CODE = process.platform === 'linux' ? /%[\w^#+:-]/ : /%/;

export const isFormat = (piece: string) => piece.startsWith('#{') || ALIAS.test(piece);

/**
 * Expands all that needs no variable: `##`, `#,` and `#}`, and jobs, which tmux drops here.
 * Each format is left as a piece of its own, at an odd index.
 */
function expandAround(text: string, hasAliasesInStyles: boolean): string[] {
  const parts = [''];
  const add = (literal: string) => parts.push(`${parts.pop() ?? ''}${literal}`);
  const pieces = splitFormat(text);
  let isInStyle = false;
  for (const [i, piece] of pieces.entries()) {
    // A run of `#` before `[` is left for the code that draws styles.
    const opensStyle = /^#+\[/.test(piece.startsWith('#') ? pieces.slice(i).join('') : '');
    if (opensStyle) isInStyle = true;
    if (piece === '#') throw new HandBack('it ends with #, which tmux versions treat differently');
    if (piece.startsWith('#(') && !isBalanced(piece)) break;
    if (piece.startsWith('#(')) continue;
    if (isFormat(piece) && (piece[1] === '{' || !isInStyle || hasAliasesInStyles)) {
      parts.push(piece, '');
    } else add(!opensStyle && /^#[#,}]$/.test(piece) ? piece.charAt(1) : piece);
    if (!opensStyle && !piece.startsWith('#') && piece.includes(']')) isInStyle = false;
  }
  return parts;
}

const isBalanced = (job: string) => job.split('(').length === job.split(')').length;

export const hasTimeCodes = (command: string) => TIME_CODE.test(command.replaceAll('%%', ''));

/** The command's text, with each of its formats at an odd index. */
export function commandParts({ command, isNested }: Job): string[] {
  const once = command.replaceAll('%%', '%');
  if (hasTimeCodes(command) || (isNested && (TIME_CODE.test(once) || once.includes('%%')))) {
    throw new HandBack('tmux fills the time into its command');
  }
  const parts = expandAround(once, true);
  const formats = parts.filter((_, i) => i % 2 === 1);
  const other = formats.find((format) => !ALIAS.test(format) && !PANE_FORMAT.test(format));
  if (other) throw new HandBack(`its command has ${other}, which may differ between clients`);
  return parts;
}

/** The line of a job's output that tmux keeps. */
export function lastLine(output: Buffer): string {
  const text = output.toString();
  // Whether tmux shows such a line depends on how the output is split into reads.
  if (/[^\r\n]/.test(text) && /\n\n$/.test(text.slice(-4).replaceAll('\r', ''))) {
    throw new HandBack('its output ends with an empty line');
  }
  const line = text.split(/[\r\n]/).findLast(Boolean) ?? '';
  if (line.includes('\0') || (line.includes('\ufffd') && !isUtf8(output))) {
    throw new HandBack('its output is not UTF-8 text');
  }
  if (Buffer.byteLength(line) > LIMITS.valueBytes) throw new HandBack('its output is too long');
  return line;
}

/**
 * What tmux draws for that line. It is published with no further expansion, so that text from
 * outside, such as a branch name, can never start a job.
 */
export function drawnText(line: string, hasAliasesInStyles = false): string {
  const [text = '', format] = expandAround(line, hasAliasesInStyles);
  if (format) throw new HandBack('it prints a format, which only tmux can expand');
  return text;
}
