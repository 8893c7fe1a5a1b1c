import { resolve } from 'node:path';
import { parseFlags } from './programs/flags';
import { copyOf, type Shell } from './shell';
import { readTest } from './tests';
import { concatenated, isKnown, refuse, SOME_TEXT, SOME_WORDS, type Argument } from './values';
import type { Reading } from './words';

/** Whether a command succeeds, if that is known. */
export type Outcome = boolean | undefined;

/** Gives true or false if it is sure to succeed or to fail. */
type Builtin = (args: readonly Argument[], shell: Shell, reading: Reading) => unknown;

const unread = (name: string): never => refuse(`statusd cannot tell what its ${name} does`);

function namesIn(name: string, args: readonly Argument[] | undefined): string[] {
  const names = args?.filter(isKnown).filter((one) => /^[a-z_]\w*$/i.test(one));
  return names && names.length === args?.length ? names : unread(name);
}

const prints: Builtin = (_, shell) => void (shell.printed = SOME_TEXT);
const jumps: Builtin = (_, shell) => void shell.jumps.push(copyOf(shell));

const cd: Builtin = async (args, shell, { found }) => {
  const [target = found.variable(shell, 'HOME'), ...more] = args[0] === '--' ? args.slice(1) : args;
  const hasSearchPath = (shell.variables.get('CDPATH') ?? found.env.CDPATH ?? '') !== '';
  if (!isKnown(target) || target.startsWith('-') || more.length > 0) return unread('cd');
  if (hasSearchPath && !/^[/.]/.test(target)) return unread('cd');
  const path = resolve(found.absolute(shell, target));
  const exists = (await found.files.stat(path))?.isDirectory() ?? false;
  if (exists) shell.directory = path;
  else await found.addFile(shell, path);
  shell.variables.delete('PWD');
  return exists;
};

const pwd: Builtin = (args, shell, { found }) => {
  if (args.length > 0) unread('pwd');
  shell.printed = concatenated([shell.printed, found.directoryOf(shell), '\n']);
};

const printf: Builtin = (args, shell) => {
  const [format] = args[0] === '--' ? args.slice(1) : args;
  // `-v` and `%n` set a variable, and `%(…)T` prints the time.
  if (!isKnown(format) || /^-v|%[-+ #\d.*]*[(n]/.test(format)) unread('printf');
  shell.printed = SOME_TEXT;
};

const read: Builtin = (args, shell, { found }) => {
  const call = parseFlags(args, 'ra:d:n:') ?? unread('read');
  if (!shell.hasInput) refuse('it waits for input');
  for (const name of namesIn('read', [...call.operands, ...call.valuesOf('a'), 'REPLY'])) {
    shell.variables.set(name, SOME_TEXT);
  }
  found.canBranch = true;
};

const set: Builtin = (args, shell) => {
  if (args[0] === '--') shell.positional = args.slice(1);
  else if (
    !args.every(isKnown) ||
    !/^(?:[-+][eu]+ |[-+][eu]*o (?:pipefail|errexit|nounset) )+$/.test(`${args.join(' ')} `)
  ) {
    unread('set');
  }
};

const shift: Builtin = (args, shell) => {
  const isCertain = args.length === 0 && shell.positional[0] !== SOME_WORDS;
  shell.positional = isCertain ? shell.positional.slice(1) : [SOME_WORDS];
};

const lookUp: Builtin = async (args, shell, { found }) => {
  for (const name of args) {
    await found.findProgram(shell, isKnown(name) && !name.startsWith('-') ? name : unread('type'));
  }
  shell.printed = SOME_TEXT;
};

/** The shell's own commands that statusd understands, apart from those that run another. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  [':', () => true],
  ['true', () => true],
  ['false', () => false],
  ['echo', prints],
  ['printf', printf],
  ['cd', cd],
  ['pwd', pwd],
  ['read', read],
  ['set', set],
  ['shift', shift],
  ['type', lookUp],
  ['hash', lookUp],
  ['test', (args, shell, reading) => readTest(reading, shell, args)],
  ['[', (args, shell, reading) => readTest(reading, shell, args.slice(0, -1))],
  [
    'unset',
    (args, shell) => namesIn('unset', args).forEach((name) => shell.variables.set(name, SOME_TEXT)),
  ],
  ['exit', jumps],
  ['return', jumps],
  ['break', jumps],
  ['continue', jumps],
]);

/** The rest of them. None is a program, so none may pass for one that is not installed. */
export const OTHER_BUILTINS = new Set(
  `alias bg bind builtin caller chdir compgen complete compopt declare dirs disown enable eval export
   fc fg getopts help history jobs kill let local logout mapfile popd pushd readarray readonly shopt
   suspend time times trap typeset ulimit umask unalias wait`.split(/\s+/),
);
