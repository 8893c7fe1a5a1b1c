import type { Assignment, Command, CommandArgument, Function as FunctionNode } from 'unbash';
import { BUILTINS, OTHER_BUILTINS, type Outcome } from './builtins';
import { callProgram, readFile, type ProgramReading } from './call-program';
import { readRedirections } from './redirections';
import { copyOf, join, type Shell } from './shell';
import { isKnown, refuse, SOME_TEXT, type Argument } from './values';
import { argumentsOf, requireBash, valueOf } from './words';

const MOST_COMMANDS = 2000;
const DECLARES = /^(?:local|declare|typeset|readonly|export)$/;
/** These change what the shell or a program runs. */
const LOADS_CODE = /^(?:LD_|DYLD_|BASH_|ENV$|PS4$|SHELLOPTS$|AWK|POSIXLY_CORRECT$|GLOBIGNORE$)/;

export interface CommandReading extends ProgramReading {
  readFunction(body: FunctionNode['body'], shell: Shell): Promise<unknown>;
  commandCount: number;
}

async function assign(reading: CommandReading, shell: Shell, one: Assignment): Promise<void> {
  const { name, value, append, index } = one;
  if (LOADS_CODE.test(name) || (index && !/^\d+$/.test(index.text))) refuse(`it sets ${name}`);
  if (value.type === 'ArrayValue' || append || index) requireBash(shell, 'an array or +=');
  for (const word of value.type === 'ArrayValue' ? value.elements : []) {
    await argumentsOf(reading, shell, word);
  }
  const text = value.type === 'Word' ? await valueOf(reading, shell, value) : SOME_TEXT;
  shell.variables.set(name, append || index ? SOME_TEXT : text);
}

async function declare(
  reading: CommandReading,
  shell: Shell,
  command: string,
  args: readonly CommandArgument[],
): Promise<void> {
  const names = args.filter((one) => !/^-[ar]+$/.test(one.text));
  if (names.length === 0) refuse(`it uses ${command}`);
  for (const one of names) {
    const name = one.type === 'Assignment' ? one.name : one.text;
    if (!/^[a-z_]\w*$/i.test(name)) refuse(`it uses ${command} ${name}`);
    if (one.type === 'Assignment') await assign(reading, shell, one);
    else if (command !== 'export') shell.variables.set(name, SOME_TEXT);
    if (command === 'export') shell.exported.add(name);
    else shell.locals.push(name);
  }
}

/** Reads a function's body or a sourced file, which `return` can leave early. */
async function readCalled(
  shell: Shell,
  change: Partial<Shell>,
  read: (inner: Shell) => Promise<unknown>,
) {
  const inner: Shell = { ...copyOf(shell), ...change, jumps: [] };
  await read(inner);
  for (const jump of inner.jumps) join(inner, jump);
  const kept = Object.keys(change).map((key) => [key, shell[key as keyof Shell]] as const);
  shell.jumps.push(...inner.jumps.slice(0, 1).map(() => copyOf(shell)));
  Object.assign(shell, inner, Object.fromEntries(kept), { jumps: shell.jumps });
}

async function callFunction(
  reading: CommandReading,
  shell: Shell,
  { body }: FunctionNode,
  positional: readonly Argument[],
): Promise<void> {
  const [before, locals] = [new Map(shell.variables), new Array<string>()];
  await readCalled(shell, { positional, locals }, (inner) => reading.readFunction(body, inner));
  for (const name of locals) {
    if (shell.variables.get(name) !== before.get(name)) shell.variables.set(name, SOME_TEXT);
  }
}

async function call(
  reading: CommandReading,
  shell: Shell,
  [name, ...args]: readonly Argument[],
  next?: Command,
): Promise<Outcome> {
  if (name === undefined) return undefined;
  if (!isKnown(name)) refuse('it runs a program whose name is computed');
  const [own, builtin] = [shell.functions.get(name), BUILTINS.get(name)];
  if (own === null) refuse(`it defines ${name} only in some cases`);
  if (own) await callFunction(reading, shell, own, args);
  else if (builtin) {
    const result = await builtin(args, shell, reading);
    return typeof result === 'boolean' ? result : undefined;
  } else if (name === '.' || name === 'source') {
    const [file, ...more] = args;
    if (!isKnown(file) || !file.includes('/') || more.length > 0) refuse(`it uses ${name}`);
    const path = reading.found.absolute(shell, file);
    const code = await readFile(reading, path);
    await readCalled(shell, { source: file }, (inner) => reading.readCode(code, inner));
  } else if (name === 'command' && args[0] === '-v') {
    await call(reading, shell, ['type', ...args.slice(1)]);
  } else if (name === 'exec' || name === 'command') await callProgram(reading, shell, args, next);
  else if (OTHER_BUILTINS.has(name)) refuse(`it uses ${name}`);
  else await callProgram(reading, shell, [name, ...args], next);
  return undefined;
}

/** `next` is the command that reads this one's output. */
export async function readCommand(
  reading: CommandReading,
  shell: Shell,
  { name, prefix, args, redirects }: Command,
  next?: Command,
): Promise<Outcome> {
  if (++reading.commandCount > MOST_COMMANDS) refuse('it is too long for statusd to follow');
  const assignments = prefix.filter((one) => one.type === 'Assignment');
  const words: Argument[] = [];
  if (name && DECLARES.test(name.text)) await declare(reading, shell, name.text, args);
  else {
    for (const word of name ? [name, ...args] : []) {
      if (word.type !== 'Word') refuse(`it uses ${name?.text ?? ''}`);
      words.push(...(await argumentsOf(reading, shell, word)));
    }
  }
  const before = copyOf(shell);
  const outcome = await readRedirections(reading, shell, redirects, async () => {
    for (const one of assignments) {
      await assign(reading, shell, one);
      if (name) shell.exported.add(one.name);
    }
    return call(reading, shell, words, next);
  });
  // Before some builtins and functions, an assignment lasts; before other commands it does not.
  const lasts =
    isKnown(words[0]) &&
    (/^(?:[.:]|source|set|shift|unset)$/.test(words[0]) || shell.functions.has(words[0]));
  for (const { name: variable } of name ? assignments : []) {
    const earlier = lasts || words.length === 0 ? SOME_TEXT : before.variables.get(variable);
    if (earlier === undefined) shell.variables.delete(variable);
    else shell.variables.set(variable, earlier);
    if (!before.exported.has(variable) && !lasts) shell.exported.delete(variable);
  }
  // In bash, `$(<file)` prints the file.
  if (!name && redirects.length > 0) shell.printed = SOME_TEXT;
  return outcome;
}
