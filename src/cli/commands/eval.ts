import type { Answer } from '../../protocol/replies';
import { addressOf, currentCaller } from '../client/address';
import { ask } from '../client/with-daemon';
import {
  formatOption,
  pathOption,
  takeTemplate,
  type CommandSpec,
  type QueryFlags,
} from '../command';
import { evaluate } from '../expression';
import { render } from '../output/formats';
import { EXIT, print } from '../output/print';

export const evalCommand: CommandSpec<QueryFlags> = {
  name: 'eval',
  aliases: ['e'],
  arguments: '<expression> [path...]',
  summary: 'Evaluate an expression that uses keys, and print the result.',
  details:
    'Supports literals, + - * / %, comparisons, ! && || ?? and ?:. ' +
    'If a key has no data, arithmetic on it prints nothing and exits 1, and a comparison with it is false.',
  options: [formatOption, pathOption],
  example: `statusd eval 'git.branch + (git.dirty ? "*" : "")'`,
  async run(args, flags) {
    const [style, expression, path] = takeTemplate(args, flags);
    const result: Answer = { data: null, age_ms: 0, stale: false, source: '' };
    result.data = await evaluate(expression, async (key) => {
      const answer = await ask(addressOf(flags), {
        op: 'get',
        key,
        ...currentCaller(path ?? flags.path),
      });
      result.age_ms = Math.max(result.age_ms, answer.age_ms);
      result.stale ||= answer.stale;
      return answer.data;
    });
    print(...render(result, [['value', result.data]], style));
    return result.data === null ? EXIT.none : EXIT.ok;
  },
};
