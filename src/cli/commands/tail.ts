import { Option } from 'commander';
import { optionNameOf } from '../../../streams/runtime/catalog';
import { addressOf } from '../client/address';
import { follow } from '../client/with-daemon';
import type { CommandSpec } from '../command';
import { describeRecord, type LogRecord } from '../output/log-record';
import { EXIT, print, toJson } from '../output/print';

function concerns(
  { option, provider, keys = provider ? [provider] : undefined }: LogRecord,
  key: string,
): boolean {
  const name = optionNameOf(key).slice(1);
  if (option) return `${option.replace(/^@/, '')}_`.startsWith(`${name}_`);
  return keys?.some((one) => `${name}_`.startsWith(`${one}_`)) ?? true;
}

export const tail: CommandSpec<{ json?: boolean; protocol?: boolean }> = {
  name: 'tail',
  arguments: '[key...]',
  completes: 'keys',
  summary: 'Print each value that the daemon publishes, and each error, as it happens.',
  options: [
    new Option('--json', 'print the raw JSON log records'),
    new Option('--protocol', 'also print the commands and replies exchanged with tmux'),
  ],
  example: 'statusd tail git ci.state',
  async run(keys, flags) {
    await follow(addressOf(flags), { op: 'tail', keys, protocol: flags.protocol }, (reply) => {
      const { record } = reply as { record?: LogRecord };
      if (!record || (keys.length > 0 && !keys.some((key) => concerns(record, key)))) return;
      print(...(flags.json ? [toJson(record)] : describeRecord(record)));
    });
    return EXIT.ok;
  },
};
