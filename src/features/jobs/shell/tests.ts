import type { TestExpression } from 'unbash';
import type { Shell } from './shell';
import { isKnown, refuse, type Argument } from './values';
import { valueOf, type Reading } from './words';

const ON_A_FILE = /^-[bcdefghkLOGprsSuwx]$/;
const ON_TWO_FILES = /^-(?:nt|ot|ef)$/;
const ON_TEXT = /^(?:-[nz]|[=!]?=|=~|[<>]|-(?:eq|ne|lt|le|gt|ge))$/;

async function readOperator(
  { found }: Reading,
  shell: Shell,
  operator: Argument | undefined,
  operands: readonly (Argument | undefined)[],
): Promise<void> {
  if (!isKnown(operator)) refuse('it makes a test whose operator is computed');
  if (ON_TEXT.test(operator)) return;
  if (!(operands.length === 1 ? ON_A_FILE : ON_TWO_FILES).test(operator)) {
    refuse(`it tests ${operator}`);
  }
  for (const path of operands) await found.addFile(shell, path);
}

/** `test` and `[ … ]`, without the closing bracket. */
export async function readTest(reading: Reading, shell: Shell, args: readonly Argument[]) {
  reading.found.canBranch = true;
  const tests: Argument[][] = [[]];
  for (const one of args) {
    const last = tests.at(-1) ?? [];
    if (last.length > 0 && (one === '-a' || one === '-o')) tests.push([]);
    else if (one !== '!' || last.length > 0) last.push(one);
  }
  for (const [first, second, third, ...more] of tests) {
    if (more.length > 0) refuse('statusd cannot parse one of its tests');
    if (third !== undefined) await readOperator(reading, shell, second, [first, third]);
    else if (second !== undefined) await readOperator(reading, shell, first, [second]);
  }
}

/** `[[ … ]]` */
export async function readCondition(reading: Reading, shell: Shell, node: TestExpression) {
  reading.found.canBranch = true;
  const inner = async (...nodes: readonly TestExpression[]) => {
    for (const one of nodes) await readCondition(reading, shell, one);
  };
  if (node.type === 'TestLogical') await inner(...node.operands);
  else if (node.type === 'TestNot') await inner(node.operand);
  else if (node.type === 'TestGroup') await inner(node.expression);
  else {
    const values = [];
    for (const word of node.type === 'TestUnary' ? [node.operand] : [node.left, node.right]) {
      // Beside `-eq`, a bare name is a variable.
      if (/^[A-Z_]+$/.test(word.text)) reading.found.variable(shell, word.text);
      values.push(await valueOf(reading, shell, word));
    }
    await readOperator(reading, shell, node.operator, values);
  }
}
