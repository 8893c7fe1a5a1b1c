import { Option } from 'commander';
import { optionNameOf } from '../../../streams/runtime/catalog';
import { printable } from '../../../streams/text/printable';
import { addressOf } from '../client/address';
import { follow } from '../client/with-daemon';
import type { CommandSpec } from '../command';
import { paint } from '../output/color';
import { EXIT, print, toJson } from '../output/print';

const WARN_LEVEL = 40;

interface LogRecord {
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

function concerns(
  { option, provider, keys = provider ? [provider] : undefined }: LogRecord,
  key: string,
): boolean {
  const name = optionNameOf(key).slice(1);
  if (option) return `${option.replace(/^@/, '')}_`.startsWith(`${name}_`);
  return keys?.some((one) => `${name}_`.startsWith(`${one}_`)) ?? true;
}

function describe(record: LogRecord): string[] {
  const { option, pane, value, cause, direction, text, provider, keys, path, level, msg } = record;
  if (option) {
    return [
      `${paint('cyan', option)} ${pane ?? 'global'} = ${printable(value ?? '')} ${paint('dim', `(${printable(cause ?? '')})`)}`,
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

export const tail: CommandSpec<{ json?: boolean; protocol?: boolean }> = {
  name: 'tail',
  arguments: '[key...]',
  completes: 'keys',
  summary: 'Follow the daemon live: each value that it publishes, and each error.',
  options: [
    new Option('--json', 'print the pino records'),
    new Option('--protocol', 'add the traffic with tmux'),
  ],
  example: 'statusd tail git ci.state',
  async run(keys, flags) {
    await follow(addressOf(flags), { op: 'tail', keys, protocol: flags.protocol }, (reply) => {
      const { record } = reply as { record?: LogRecord };
      if (!record || (keys.length > 0 && !keys.some((key) => concerns(record, key)))) return;
      print(
        ...(flags.json
          ? [toJson(record)]
          : describe(record).map((line) => `${paint('dim', timeOf(record))} ${line}`)),
      );
    });
    return EXIT.ok;
  },
};
