import { InvalidArgumentError, Option } from 'commander';
import { DURATION_FORMS, parseDuration } from '../../streams/text/duration';
import type { GlobalFlags } from './client/address';
import { FORMATS, type Style } from './output/formats';

/** One command. Help, completion, the manual page and the reference all come from these. */
export interface CommandSpec<Flags = never> {
  name: string;
  aliases?: readonly string[];
  /** In commander's notation, such as `<key> [path]`. */
  arguments?: string;
  /** What its first argument may be, for completion. */
  completes?: readonly string[] | 'keys';
  summary: string;
  /** Its heading in help, which the registry gives it. */
  group?: string;
  details?: string;
  options?: readonly Option[];
  example: string;
  /** The exit status for an error, where 2 means something else. */
  errorStatus?: number;
  /** It gets its words as typed, since they hold another command with options of its own. */
  parsesItself?: boolean;
  /** Gives the exit status. */
  run(args: string[], flags: Flags & GlobalFlags): number | Promise<number>;
}

export function durationOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text) => {
    const ms = parseDuration(text);
    if (ms === undefined) throw new InvalidArgumentError(`Expected ${DURATION_FORMS}.`);
    return ms;
  });
}

export interface QueryFlags extends Style {
  path?: string;
}

export const pathOption = new Option(
  '--path <dir>',
  'the directory to query (default: the current one)',
);
export const pidOption = new Option('--pid <id>', 'remove it when the process with this id exits');
export const jsonOption = new Option('--json', 'print JSON');
export const formatOption = new Option(
  '-f, --format <name>',
  `the output format, which can also be a suffix on the command: ${Object.keys(FORMATS)
    .map((s) => `.${s}`)
    .join(' ')}`,
).choices(Object.values(FORMATS));

/** With the template format, the template comes before the other arguments. */
export function takeTemplate(
  args: readonly string[],
  { format }: Style,
  most = 2,
): [Style, string, ...string[]] {
  const [first, ...rest] = format === 'template' ? args.slice(1) : args;
  if (first === undefined) {
    throw new Error("expected a template and a key, as in g.f '{branch}' git");
  }
  if (rest.length >= most) {
    throw new Error('too many arguments; `statusd fetch` takes several keys');
  }
  return [{ format, template: args[0] }, first, ...rest];
}
