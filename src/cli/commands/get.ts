import { getValue } from '../client/get-value';
import {
  formatOption,
  pathOption,
  takeTemplate,
  type CommandSpec,
  type QueryFlags,
} from '../command';

export const get: CommandSpec<QueryFlags> = {
  name: 'get',
  aliases: ['g'],
  arguments: '<key> [path...]',
  completes: 'keys',
  summary: 'Print a cached value, waiting only for the first.',
  details:
    'The key is a field or a whole provider; key:age, key:stale and key:source give its metadata. ' +
    'Exits 0 with data, 1 with none and 2 on an error.',
  options: [formatOption, pathOption],
  example: `statusd g.f '{branch} ({dirty})' git .`,
  run(args, flags) {
    const [style, key, path] = takeTemplate(args, flags);
    return getValue(key, path ?? flags.path, { ...flags, ...style });
  },
};
