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
  summary: 'Print a value from the cache, or wait for it if it is not cached yet.',
  details:
    'The key is a field, such as git.branch, or a whole provider, such as git. Add :age, :stale or :source to the key to get its metadata. ' +
    'Exits 0 if there is data, 1 if there is none, and 2 on an error.',
  options: [formatOption, pathOption],
  example: `statusd g.f '{branch} ({dirty})' git .`,
  run(args, flags) {
    const [style, key, path] = takeTemplate(args, flags);
    return getValue(key, path ?? flags.path, { ...flags, ...style });
  },
};
