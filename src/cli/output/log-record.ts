import { isatty } from 'node:tty';
import { Markup } from '../../../streams/text/markup';
import { printable } from '../../../streams/text/printable';
import { paint } from './color';
import { draw } from './draw';

const WARN_LEVEL = 40;

export interface LogRecord {
  level: number;
  time: number;
  msg: string;
  option?: string;
  pane?: string | null;
  value?: string;
  cause?: string;
  provider?: string;
  keys?: string[];
  path?: string;
  direction?: string;
  text?: string;
}

const shown = (value = '') => (isatty(1) ? draw(Markup.parse(value)) : printable(value));

function describe(record: LogRecord): string[] {
  const { option, pane, value, cause, direction, text, provider, keys, path, level, msg } = record;
  if (option) {
    return [
      `${paint('cyan', option)} ${pane ?? 'global'} = ${shown(value)} ${paint('dim', `(${printable(cause ?? '')})`)}`,
    ];
  }
  if (text !== undefined) {
    return text
      .trimEnd()
      .split('\n')
      .map((line) => paint('dim', `${direction === 'sent' ? '>' : '<'} ${printable(line)}`));
  }
  const line = printable(
    [provider && `${provider}:`, msg, ...(keys ?? []), path && `in ${path}`]
      .filter(Boolean)
      .join(' '),
  );
  return [level >= WARN_LEVEL ? paint('red', `error ${line}`) : line];
}

function timeOf({ time }: LogRecord): string {
  return `${new Date(time).toTimeString().slice(0, 8)}.${String(time % 1000).padStart(3, '0')}`;
}

/** Readable lines, each with the time of day. */
export function describeRecord(record: LogRecord): string[] {
  return describe(record).map((line) => `${paint('dim', timeOf(record))} ${line}`);
}
