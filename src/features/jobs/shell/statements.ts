import type {
  AndOr,
  Case,
  CompoundList,
  For,
  If,
  PipelineNode,
  Redirection,
  Statement,
} from 'unbash';
import type { Outcome } from './builtins';
import { readCommand, type CommandReading } from './commands';
import { readRedirections } from './redirections';
import { copyOf, join, perhaps, type Shell } from './shell';
import { readCondition } from './tests';
import { refuse, SOME_TEXT, SOME_WORDS, type Argument } from './values';
import { argumentsOf, readArithmetic, requireBash, valueOf } from './words';

// Follows every path through a script, and keeps track of what is known on all of them.

export type Node = PipelineNode | AndOr | CompoundList;

/** Reads a loop's body until another turn would teach nothing new. */
async function readLoop(shell: Shell, turn: (copy: Shell) => Promise<unknown>): Promise<void> {
  const before = shell.jumps.length;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = await perhaps(shell, turn);
    for (const jump of shell.jumps.slice(before)) hasChanged = join(shell, jump) || hasChanged;
  }
}

async function readFor(reading: CommandReading, shell: Shell, { name, wordlist, body }: For) {
  const words: Argument[] = wordlist ? [] : [...shell.positional];
  for (const word of wordlist ?? []) words.push(...(await argumentsOf(reading, shell, word)));
  await readLoop(shell, async (copy) => {
    for (const word of new Set(words)) {
      await perhaps(copy, (turn) => {
        turn.variables.set(name.value, word === SOME_WORDS ? SOME_TEXT : word);
        return readNode(reading, turn, body);
      });
    }
  });
}

async function readIf(reading: CommandReading, shell: Shell, node: If): Promise<void> {
  const ends: Shell[] = [];
  for (const { clause, then } of [node, ...node.elif]) {
    await readNode(reading, shell, clause);
    const taken = copyOf(shell);
    await readNode(reading, taken, then);
    ends.push(taken);
  }
  if (node.else) await readNode(reading, shell, node.else);
  for (const end of ends) join(shell, end);
}

async function readCase(reading: CommandReading, shell: Shell, { word, items }: Case) {
  await valueOf(reading, shell, word);
  for (const { pattern, body } of items) {
    await perhaps(shell, async (copy) => {
      for (const one of pattern) await valueOf(reading, copy, one);
      await readNode(reading, copy, body);
    });
  }
}

async function readAndOr(reading: CommandReading, shell: Shell, { commands, operators }: AndOr) {
  /** The shell where the chain has succeeded so far, and where it has failed. */
  let paths: { shell: Shell; outcome: Outcome }[] = [{ shell: copyOf(shell), outcome: true }];
  for (const [i, command] of commands.entries()) {
    const runsAfter = operators[i - 1] !== '||';
    const [running, ...others] = paths.filter(({ outcome }) => outcome !== !runsAfter);
    const skipping = paths.filter(({ outcome }) => outcome !== runsAfter);
    paths = skipping.map((one) => ({ shell: copyOf(one.shell), outcome: !runsAfter }));
    if (!running) continue;
    for (const other of others) join(running.shell, other.shell);
    paths.push({ shell: running.shell, outcome: await readNode(reading, running.shell, command) });
  }
  Object.assign(shell, paths[0]?.shell);
  for (const path of paths) join(shell, path.shell);
}

async function readPipeline(reading: CommandReading, shell: Shell, commands: readonly Node[]) {
  for (const [i, command] of commands.entries()) {
    const subshell = { ...copyOf(shell), hasInput: shell.hasInput || i > 0, jumps: [] };
    const next = commands[i + 1];
    if (command.type !== 'Command') await readNode(reading, subshell, command);
    else await readCommand(reading, subshell, command, next?.type === 'Command' ? next : undefined);
  }
  shell.printed = SOME_TEXT;
}

const redirected = (
  reading: CommandReading,
  shell: Shell,
  redirects: readonly Redirection[],
  node: Node,
) => readRedirections(reading, shell, redirects, () => readNode(reading, shell, node));

export async function readStatements(
  reading: CommandReading,
  shell: Shell,
  statements: readonly Statement[],
): Promise<Outcome> {
  let outcome: Outcome;
  for (const { command, background } of statements) {
    if (background) refuse('it starts something in the background');
    outcome = await readNode(reading, shell, command);
  }
  return outcome;
}

export async function readNode(
  reading: CommandReading,
  shell: Shell,
  node: Node,
): Promise<Outcome> {
  if (/^(?:AndOr|If|Case|For|While)$/.test(node.type)) reading.found.canBranch = true;
  switch (node.type) {
    case 'Command':
      return readCommand(reading, shell, node);
    case 'CompoundList':
      await readStatements(reading, shell, node.commands);
      break;
    case 'BraceGroup':
      return readNode(reading, shell, node.body);
    case 'Redirected':
      return redirected(reading, shell, node.redirects, node.command);
    case 'Subshell':
      await readPipeline(reading, shell, [node.body]);
      break;
    case 'Pipeline':
      if (node.prefixes.some(({ type }) => type === 'Time')) refuse('it uses time');
      // After a lone `!`, the command runs in this shell.
      if (node.commands[0] && !node.commands[1]) await readNode(reading, shell, node.commands[0]);
      else await readPipeline(reading, shell, node.commands);
      break;
    case 'AndOr':
      await readAndOr(reading, shell, node);
      break;
    case 'If':
      await readIf(reading, shell, node);
      break;
    case 'Case':
      await readCase(reading, shell, node);
      break;
    case 'For':
      await readFor(reading, shell, node);
      break;
    case 'While':
      // Any other loop may be waiting for something, or never end.
      if (!shell.hasInput) refuse(`it has a ${node.kind} loop`);
      await readLoop(shell, async (copy) => {
        await readNode(reading, copy, node.clause);
        await perhaps(copy, (turn) => readNode(reading, turn, node.body));
      });
      break;
    case 'Function':
      shell.functions.set(node.name.value, node);
      break;
    case 'TestCommand':
      requireBash(shell, '[[');
      await readCondition(reading, shell, node.expression);
      break;
    case 'ArithmeticCommand':
      requireBash(shell, '((');
      await readArithmetic(reading, shell, node.body, node.expression);
      break;
    default:
      refuse(`it uses ${node.type === 'ArithmeticFor' ? 'for ((…))' : node.type.toLowerCase()}`);
  }
  return undefined;
}
