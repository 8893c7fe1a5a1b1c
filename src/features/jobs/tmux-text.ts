import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../../../streams/limits';
import type { Job } from '../../tmux/overlay/jobs';
import { splitFormat } from '../../tmux/demand/jobs';
import { HandBack } from './job';

// What tmux does to a job's command and output. `format_job_get` in tmux's format.c is the model.

/** Short forms of formats, such as `#S`. */
const ALIAS = /^#[DFHIPSTWh]$/;
/** What differs between clients, a job, and an expansion that may hide either. */
export const NOT_FOR_A_PANE = /client_|#\(|[{;][ET][;:]/;
/** The start of a format that is more than a variable, a condition or a comparison. */
const ELABORATE_FORMAT = /#\{(?!\?|(?:[=!]=|\|\||&&|[bd]|=\d+):|[@\w-]+\})/;
/** glibc leaves `%` alone before anything else. Other C libraries do not. */
const TIME_CODE = process.platform === 'linux' ? /%[\w^#+:-]/ : /%/;

export type Piece = { text: string } | { format: string };

const isFormat = (piece: string) => piece.startsWith('#{') || ALIAS.test(piece);

export const formatsIn = (pieces: readonly Piece[]) =>
  pieces.flatMap((piece) => ('format' in piece ? piece.format : []));

/** Expands all that needs no variable: `##`, `#,` and `#}`, and jobs, which tmux drops here. */
function expandAround(text: string, hasAliasesInStyles: boolean): Piece[] {
  const parts: Piece[] = [];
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
      parts.push({ format: piece });
    } else parts.push({ text: !opensStyle && /^#[#,}]$/.test(piece) ? piece.charAt(1) : piece });
    if (!opensStyle && !piece.startsWith('#') && piece.includes(']')) isInStyle = false;
  }
  return parts;
}

const isBalanced = (job: string) => job.split('(').length === job.split(')').length;

export const hasTimeCodes = (command: string) => TIME_CODE.test(command.replaceAll('%%', ''));

export function commandPieces({ command, isNested }: Job): Piece[] {
  const once = command.replaceAll('%%', '%');
  if (hasTimeCodes(command) || (isNested && (TIME_CODE.test(once) || once.includes('%%')))) {
    throw new HandBack('tmux fills the time into its command');
  }
  const pieces = expandAround(once, true);
  const other = formatsIn(pieces).find((format) => NOT_FOR_A_PANE.test(format));
  if (other) throw new HandBack(`its command has ${other}, which may differ between clients`);
  return pieces;
}

/** Whether tmux shows the empty line at the end of such output depends on how it is split into reads. */
export const endsWithEmptyLine = (output: Buffer) =>
  /[^\r\n]/.test(output.toString()) &&
  output.subarray(-4).toString().replaceAll('\r', '').endsWith('\n\n');

/** The line of a job's output that tmux keeps. */
export function lastLine(output: Buffer): string {
  const text = output.toString();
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
  const pieces = expandAround(line, hasAliasesInStyles);
  if (formatsIn(pieces).length > 0) {
    throw new HandBack('it prints a format, which only tmux can expand');
  }
  return pieces.map((piece) => ('text' in piece ? piece.text : '')).join('');
}

/**
 * That line for `#{T:…}` to expand. tmux expands a job's line without the time and without jobs,
 * so only formats that cannot lead to a job are accepted.
 */
export function expandableText(line: string): string {
  const pieces = splitFormat(line).filter((piece) => !piece.startsWith('#('));
  const isUnsafe = (piece: string) => ELABORATE_FORMAT.test(piece) || /#\(|%/.test(piece);
  if (pieces.some((piece) => piece.startsWith('#{') && isUnsafe(piece))) {
    throw new HandBack('it prints a format that only tmux can expand safely');
  }
  return pieces.join('').replaceAll('%', '%%');
}
