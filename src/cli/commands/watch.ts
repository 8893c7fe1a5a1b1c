import { addressOf, currentCaller } from '../client/address';
import { follow } from '../client/with-daemon';
import {
  formatOption,
  pathOption,
  takeTemplate,
  type CommandSpec,
  type QueryFlags,
} from '../command';
import { fieldsOf, render } from '../output/formats';
import { print } from '../output/print';

export const watch: CommandSpec<QueryFlags> = {
  name: 'watch',
  aliases: ['w'],
  arguments: '<key> [path...]',
  completes: 'keys',
  summary: 'Print a value, then print it again whenever it changes.',
  details: 'Prints an empty line when there is no data. Exits 2 if the daemon stops.',
  options: [formatOption, pathOption],
  example: 'statusd watch git.branch',
  async run(args, flags) {
    const [style, key, path] = takeTemplate(args, flags);
    let headerShown = false;
    await follow(
      addressOf(flags),
      { op: 'watch', key, ...currentCaller(path ?? flags.path) },
      (answer) => {
        const lines = render(answer, fieldsOf(key, answer.data), style);
        const hasHeader = lines.length > 0 && (style.format?.endsWith('header') ?? false);
        print(...(lines.length === 0 ? [''] : lines.slice(Number(hasHeader && headerShown))));
        headerShown ||= hasHeader;
      },
    );
    throw new Error('the daemon ended; see `statusd logs` for the reason');
  },
};
