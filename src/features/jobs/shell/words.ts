import type {
  ArithmeticExpression,
  ParameterExpansionPart,
  ParsedScript,
  Word,
  WordPart,
} from 'unbash';
import type { Findings } from './findings';
import { matchingPaths } from './globs';
import { copyOf, perhaps, type Shell } from './shell';
import { concatenated, isKnown, refuse, SOME_TEXT, SOME_WORDS } from './values';
import type { Argument, Value } from './values';

/** What each step of the reading needs. */
export interface Reading {
  found: Findings;
  readScript(script: ParsedScript | undefined, shell: Shell): Promise<void>;
}

export function requireBash({ isBash }: Shell, syntax: string): void {
  if (!isBash) refuse(`it uses ${syntax}, which means something else in some versions of sh`);
}

function parameter({ found }: Reading, shell: Shell, name: string): Value {
  const { positional } = shell;
  if (name === '0') return shell.script;
  if (name === '@' || name === '*') {
    return positional.every(isKnown) ? positional.join(' ') : SOME_TEXT;
  }
  if (!/^\d+$/.test(name)) return found.variable(shell, name);
  if (positional.slice(0, Number(name)).includes(SOME_WORDS)) return SOME_TEXT;
  return (positional[Number(name) - 1] as Value | undefined) ?? '';
}

/** In arithmetic, a bare name is a variable, and may be assigned. */
function namesInArithmetic({ found }: Reading, shell: Shell, text: string): void {
  const assigns = /\+\+|--|(?<![=!<>])=(?!=)|<<=|>>=/.test(text);
  for (const [name] of text.matchAll(/[a-z_]\w*|\$[$!]/gi)) {
    found.variable(shell, name.replace(/^\$/, ''));
    if (assigns) shell.variables.set(name, SOME_TEXT);
  }
  found.canBranch = true;
}

async function expansionsInArithmetic(
  reading: Reading,
  shell: Shell,
  node: ArithmeticExpression | undefined,
): Promise<void> {
  const inner = async (...nodes: ArithmeticExpression[]) => {
    for (const one of nodes) await expansionsInArithmetic(reading, shell, one);
  };
  switch (node?.type) {
    case 'ArithmeticBinary':
      return inner(node.left, node.right);
    case 'ArithmeticUnary':
      return inner(node.operand);
    case 'ArithmeticTernary':
      return inner(node.test, node.consequent, node.alternate);
    case 'ArithmeticGroup':
      return inner(node.expression);
    case 'ArithmeticCommandExpansion':
      return reading.readScript(node.script, copyOf(shell));
    case 'ArithmeticWord':
      if (!node.parts && !/^\$?[\w#]+$/.test(node.value)) refuse('statusd cannot parse it');
      await valueOfParts(reading, shell, node.parts ?? []);
      return;
    case undefined:
      refuse('statusd cannot parse it');
  }
}

export async function readArithmetic(
  reading: Reading,
  shell: Shell,
  text: string,
  expression: ArithmeticExpression | undefined,
): Promise<void> {
  await expansionsInArithmetic(reading, shell, expression);
  namesInArithmetic(reading, shell, text);
}

async function expansion(
  reading: Reading,
  shell: Shell,
  { parameter: name, prefix, index, operation }: ParameterExpansionPart,
): Promise<Value> {
  const isOwnPath = name === 'BASH_SOURCE' && index?.text === '0';
  if (prefix === '!' || (index && !/^(?:\d+|[@*])$/.test(index.text))) {
    refuse('it uses a variable whose name is computed');
  }
  const whole = parameter(reading, shell, name);
  const value = prefix || (index && !isOwnPath) ? SOME_TEXT : whole;
  if (!operation) return value;
  reading.found.canBranch = true;
  const read = async (...words: (Word | undefined)[]): Promise<Value> => {
    for (const word of words) await perhaps(shell, (copy) => valueOf(reading, copy, word));
    return SOME_TEXT;
  };
  switch (operation.type) {
    case 'Default':
      if (operation.operator.endsWith('=')) shell.variables.set(name, SOME_TEXT);
      if (operation.operator !== ':-' || !isKnown(value)) return read(operation.operand);
      return value || valueOf(reading, shell, operation.operand);
    case 'Remove':
      return operation.operator === '%' && operation.operand.text === '/*' && isKnown(value)
        ? value.replace(/\/[^/]*$/, '')
        : read(operation.operand);
    case 'CaseModification':
      return read(operation.operand);
    case 'Replace':
      return read(operation.pattern, operation.replacement);
    case 'Slice':
      namesInArithmetic(reading, shell, `${operation.offset.text} ${operation.length?.text ?? ''}`);
      return read(operation.offset, operation.length);
    default:
      return refuse(`it uses \${${name}${operation.operator}…}`);
  }
}

async function valueOfPart(reading: Reading, shell: Shell, part: WordPart): Promise<Value> {
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
      if (part.type === 'Literal' && /(?<!\\)\$\[/.test(part.text)) refuse('it uses $[…]');
      return part.value;
    case 'Glob':
      return concatenated([await valueOfParts(reading, shell, part.parts ?? []), SOME_TEXT]);
    case 'AnsiCQuoted':
      requireBash(shell, "$'…'");
      return part.value;
    case 'DoubleQuoted':
      return valueOfParts(reading, shell, part.parts);
    case 'SimpleExpansion':
      return parameter(reading, shell, part.text.slice(1));
    case 'ParameterExpansion':
      return expansion(reading, shell, part);
    case 'ArithmeticExpansion':
      await readArithmetic(reading, shell, part.text.slice(1), part.expression);
      return SOME_TEXT;
    case 'CommandExpansion': {
      const subshell: Shell = { ...copyOf(shell), printed: '', jumps: [] };
      await reading.readScript(part.script, subshell);
      const { printed, jumps } = subshell;
      return isKnown(printed) && jumps.length === 0 ? printed.replace(/\n$/, '') : SOME_TEXT;
    }
    default:
      return refuse(`it uses ${part.text.slice(0, 2)}…`);
  }
}

export async function valueOfParts(reading: Reading, shell: Shell, parts: readonly WordPart[]) {
  const values: Value[] = [];
  for (const part of parts) values.push(await valueOfPart(reading, shell, part));
  return concatenated(values);
}

/** A word's parts, with a leading `~` as `"$HOME"`. */
function partsOf({ parts, text, value, pos, end }: Word): readonly WordPart[] {
  const [first, ...rest] = parts ?? [{ type: 'Literal', text, value, pos, end }];
  if (first?.type !== 'Literal' || !first.text.startsWith('~')) {
    return first ? [first, ...rest] : [];
  }
  if (!/^~(?:\/|$)/.test(text)) refuse("it uses another user's home directory");
  const home = { type: 'SimpleExpansion', text: '$HOME', pos, end } as const;
  return [
    { type: 'DoubleQuoted', text: '~', parts: [home], pos, end },
    { ...first, value: first.value.slice(1) },
    ...rest,
  ];
}

/** A word where the shell neither splits it nor matches files, as in an assignment. */
export async function valueOf(reading: Reading, shell: Shell, word: Word | undefined) {
  if (!word) return '';
  const value = await valueOfParts(reading, shell, partsOf(word));
  return word.text.includes(':~') ? SOME_TEXT : value;
}

/** The arguments that a word becomes. */
export async function argumentsOf(reading: Reading, shell: Shell, word: Word): Promise<Argument[]> {
  const { found } = reading;
  if (/^"\$(?:@|\{@\})"$/.test(word.text)) return [...shell.positional];
  const pieces: { value: Value; isSplit: boolean; isGlob: boolean }[] = [];
  for (const part of partsOf(word)) {
    const isGlob = part.type === 'Glob' && part.kind !== 'bracket';
    const value = isGlob ? part.text : await valueOfPart(reading, shell, part);
    if (part.type === 'Glob' && !isGlob) refuse(`it matches files with ${part.text}`);
    pieces.push({
      value,
      isGlob,
      isSplit: /^(?:Simple|Parameter|Command)Expansion$/.test(part.type),
    });
  }
  const split = pieces.filter(({ isSplit }) => isSplit).map(({ value }) => value);
  const separators = found.variable(shell, 'IFS');
  const whole = concatenated(pieces.map(({ value }) => value));
  const hasGlob = pieces.some(({ isGlob }) => isGlob);
  if (hasGlob && split.every((one) => isKnown(one) && !/\s/.test(one))) {
    const hasOtherWildcard = pieces.some(
      ({ value, isGlob }) => !isGlob && /[*?[]/.test(String(value)),
    );
    if (isKnown(whole) && !hasOtherWildcard) return matchingPaths(found, shell, whole);
  }
  if (hasGlob) refuse('it lists files whose names are computed');

  if (split.some((one) => !isKnown(one) || /[*?[]/.test(one))) {
    // A `*` in that text lists the directory, as in `echo $(git branch)`.
    await found.addFile(shell, '.');
    return [SOME_WORDS];
  }
  if (/\$\{?@|\[@\]/.test(word.text) || (split.length > 0 && separators !== ' \t\n')) {
    return [SOME_WORDS];
  }
  if (pieces.every(({ isSplit }) => isSplit) && isKnown(whole)) {
    return whole.split(/[ \t\n]/).filter(Boolean);
  }
  return [split.some((one) => /[ \t\n]/.test(String(one))) ? SOME_WORDS : whole];
}
