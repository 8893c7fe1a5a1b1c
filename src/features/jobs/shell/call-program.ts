import { basename, dirname } from 'node:path';
import type { Command } from 'unbash';
import type { Need } from './needs';
import { parseFlags } from './programs/flags';
import { PROGRAMS } from './programs/registry';
import { copyOf, type Shell } from './shell';
import { concatenated, isKnown, refuse, shown, SOME_TEXT, type Argument } from './values';
import type { Reading } from './words';

const MOST_SCRIPTS = 20;
const SCRIPT_BYTES = 100_000;
const SHEBANG = /^#! ?(?:\/usr\/bin\/env +|\/[\w/]*\/)(sh|dash|bash)(?: -[eu]+)? *\n/;
/** Elsewhere, a file that is named by its path is the user's own, whatever its name. */
const SYSTEM_FOLDER = /^(?:\/usr(?:\/local)?|\/opt\/homebrew)?\/s?bin$/;

/** Programs that run another: their flags, and how many operands come before the command. */
const WRAPPERS = new Map([
  ['env', { flags: '', operands: 0 }],
  ['nice', { flags: 'n:', operands: 0 }],
  ['timeout', { flags: 's:k:', operands: 1 }],
]);

export interface ProgramReading extends Reading {
  readCode(code: string, shell: Shell): Promise<void>;
}

export async function readFile({ found }: Reading, path: string): Promise<string> {
  const code = await found.files.text(path, SCRIPT_BYTES).catch(() => undefined);
  if (code === undefined || code.includes('\0')) refuse(`it runs ${basename(path)}`);
  found.scripts.set(path, code);
  if (found.scripts.size > MOST_SCRIPTS) refuse(`it has more than ${MOST_SCRIPTS} scripts`);
  return code;
}

/** Reads code in a new shell, which gets only the exported variables. */
async function readInChild(
  reading: ProgramReading,
  parent: Shell,
  {
    code,
    shell,
    script,
    args,
  }: { code: string; shell: string; script: string; args: readonly Argument[] },
): Promise<void> {
  const { found } = reading;
  if (shell === 'bash' && found.env.BASH_ENV) refuse('its shell runs $BASH_ENV');
  const passed = [...parent.variables].filter(
    ([name]) => (parent.exported.has(name) || name in found.env) && name !== 'IFS',
  );
  await reading.readCode(code, {
    ...copyOf(parent),
    isBash: shell === 'bash',
    variables: new Map(passed),
    functions: new Map(),
    script,
    source: script,
    positional: args,
    locals: [],
    jumps: [],
  });
}

async function callShell(
  reading: ProgramReading,
  parent: Shell,
  shell: string,
  args: readonly Argument[],
) {
  const [first, code, script = shell, ...rest] = args;
  if (first === '-c' && isKnown(code) && isKnown(script)) {
    return readInChild(reading, parent, { code, shell, script, args: rest });
  }
  if (!isKnown(first) || /^[-+]/.test(first)) {
    refuse(`it runs ${shown([shell, ...args.slice(0, 1)])}`);
  }
  const text = await readFile(reading, reading.found.absolute(parent, first));
  return readInChild(reading, parent, { code: text, shell, script: first, args: args.slice(1) });
}

async function callWrapped(
  reading: ProgramReading,
  parent: Shell,
  wrapper: string,
  args: readonly Argument[],
) {
  const { flags = '', operands = 0 } = WRAPPERS.get(wrapper) ?? {};
  const words = parseFlags(args, `+${flags}`)?.operands.slice(operands) ?? [];
  const shell = copyOf(parent);
  while (wrapper === 'env' && isKnown(words[0]) && /^(?:TZ|LANG|LC_\w+)=/.test(words[0])) {
    const [name = '', ...value] = String(words.shift()).split('=');
    shell.variables.set(name, value.join('='));
    shell.exported.add(name);
  }
  if (!isKnown(words[0]) || words[0].includes('=')) {
    refuse(`it runs ${shown([wrapper, ...args.slice(0, 2)])}`);
  }
  await callProgram(reading, shell, words);
}

async function record({ found }: Reading, shell: Shell, words: readonly Argument[], need: Need) {
  const [name = '', ...args] = words.filter(isKnown);
  const zone = found.passedOn(shell, 'TZ');
  if (need.kind === 'stdin') {
    if (!shell.hasInput) refuse('it waits for input');
  } else if (need.kind === 'meter') {
    if (!isKnown(zone) || name.includes('/')) refuse(`it runs ${name}`);
    found.meters.push({ name, args, zone: zone || undefined });
  } else if (need.kind === 'branch') found.canBranch = true;
  else if (need.kind === 'lookup') await found.findProgram(shell, need.name);
  else if (need.kind === 'file') await found.addFile(shell, need.path);
  else found.add('path' in need ? { ...need, path: found.absolute(shell, need.path) } : need);
}

/** Anything that is not a function or a builtin. `next` is the command that reads its output. */
export async function callProgram(
  reading: ProgramReading,
  shell: Shell,
  words: readonly Argument[],
  next?: Command,
): Promise<void> {
  const { found } = reading;
  const [name, ...args] = words;
  if (!isKnown(name) || name.startsWith('-')) refuse('it runs a program whose name is computed');
  const { printed } = shell;
  shell.printed = SOME_TEXT;
  const path = await found.findProgram(shell, name);
  if (!path) return;
  found.calls.push(basename(name));
  const program = name.includes('/') && !SYSTEM_FOLDER.test(dirname(name)) ? '' : basename(name);
  const rule = PROGRAMS.get(program);
  if (rule) {
    const needs =
      rule(args, {
        variable: (variable) => found.passedOn(shell, variable),
        variableNames: [...Object.keys(found.env), ...shell.exported],
        next:
          next &&
          [next.name, ...next.args].map((word) => (word?.type === 'Word' ? word.value : '')),
      }) ?? refuse(`it runs ${shown([program, ...args.slice(0, 2)])}`);
    for (const need of needs) await record(reading, shell, words, need);
    // Scripts find their own folder in this way.
    const [file, ...more] = args.filter((one) => one !== '--');
    if (program === 'dirname' && isKnown(file) && more.length === 0) {
      shell.printed = concatenated([printed, dirname(file), '\n']);
    }
  } else if (WRAPPERS.has(program)) await callWrapped(reading, shell, program, args);
  else if (/^(?:ba|da)?sh$/.test(program)) await callShell(reading, shell, program, args);
  else {
    const code = await readFile(reading, path);
    const interpreter = SHEBANG.exec(code)?.[1] ?? refuse(`it runs ${basename(name)}`);
    await readInChild(reading, shell, { code, shell: interpreter, script: path, args });
  }
}
