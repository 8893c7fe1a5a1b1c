import { isatty } from 'node:tty';
import { Markup } from '../../../streams/text/markup';
import { addressOf } from '../client/address';
import { ask } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { EXIT, print, toJson } from '../output/print';
import { describeAge, table } from '../output/table';

export const list: CommandSpec<{ json?: boolean }> = {
  name: 'list',
  aliases: ['l'],
  summary: 'List the values that the daemon has cached.',
  details: 'Prints a table on a terminal, and JSON when piped.',
  options: [jsonOption],
  example: 'statusd list',
  async run(_, flags) {
    const drawn = !flags.json && isatty(1);
    const { entries } = await ask(addressOf(flags), {
      op: 'list',
      drawn,
    });
    const rows = entries.map((entry) => [
      entry.key,
      Markup.parse(entry.drawn ?? ''),
      describeAge(entry.age_ms) + (entry.stale ? ' (stale)' : ''),
      entry.path ?? '',
    ]);
    print(...(drawn ? table(rows, ['KEY', 'VALUE', 'AGE', 'PATH']) : [toJson({ entries }, 2)]));
    return EXIT.ok;
  },
};
