import { isatty } from 'node:tty';
import type { ListedEntry } from '../../daemon/socket/messages';
import { addressOf } from '../client/address';
import { ask } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { EXIT, print, toJson } from '../output/print';
import { describeAge, table } from '../output/table';

export const list: CommandSpec<{ json?: boolean }> = {
  name: 'list',
  aliases: ['l'],
  summary: 'List the values that the daemon holds now.',
  details: 'Prints a table on a terminal, and JSON in a pipe.',
  options: [jsonOption],
  example: 'statusd list',
  async run(_, flags) {
    const { entries } = await ask<{ entries: ListedEntry[] }>(addressOf(flags), { op: 'list' });
    const rows = entries.map(({ key, path, age_ms, stale }) => [
      key,
      path ?? '-',
      describeAge(age_ms) + (stale ? ' (stale)' : ''),
    ]);
    print(
      ...(flags.json || !isatty(1)
        ? [toJson({ entries }, 2)]
        : table(rows, ['KEY', 'PATH', 'AGE'])),
    );
    return EXIT.ok;
  },
};
