import jsep from 'jsep';
import { messageOf } from '../../streams/system/errors';
import type { Json } from '../../streams/text/json';
import { LIMITS } from '../../streams/limits';

type Node = jsep.CoreExpression;
type Lookup = (key: string) => Promise<Json>;

const ALLOWED = 'keys, literals, arithmetic, comparison, logic and ?:';
const tooDeep = () =>
  new Error(
    `the expression is nested deeper than the limit of ${LIMITS.nesting} levels; simplify it`,
  );

function numberOf(value: Json): number {
  const number = typeof value === 'object' || value === '' ? NaN : Number(value);
  if (Number.isNaN(number)) {
    throw new Error(`${JSON.stringify(value)} is not a number; arithmetic needs numbers`);
  }
  return number;
}

const textOf = (value: Json) => (typeof value === 'object' ? JSON.stringify(value) : String(value));
const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
};
const ORDER: Record<string, (sign: number) => boolean> = {
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
};

/** No data makes a sum no data, and a comparison false. A script's "3" compares as 3. */
function apply(operator: string, a: Json, b: Json): Json {
  if (/^[=!]==?$/.test(operator)) {
    const equal = a === null || b === null ? a === b : textOf(a) === textOf(b);
    return equal === operator.startsWith('=');
  }
  const [arithmetic, order] = [ARITHMETIC[operator], ORDER[operator]];
  if (order) {
    if (a === null || b === null) return false;
    const asText =
      typeof a === 'string' && typeof b === 'string' && Number.isNaN(Number(a) - Number(b));
    return order(asText ? Number(a > b) - Number(a < b) : numberOf(a) - numberOf(b));
  }
  if (!arithmetic) throw new Error(`${operator} is not supported; expected ${ALLOWED}`);
  if (a === null || b === null) return null;
  if (operator === '+' && (typeof a === 'string' || typeof b === 'string')) {
    return textOf(a) + textOf(b);
  }
  const result = arithmetic(numberOf(a), numberOf(b));
  if (!Number.isFinite(result)) {
    throw new Error(
      `${textOf(a)} ${operator} ${textOf(b)} is not a finite number; check for a division by zero`,
    );
  }
  return result;
}

/** `git.branch`, or `name["a-field"]`. */
function keyOf({ object, property, computed }: jsep.MemberExpression): string {
  const [provider, field] = [object as Node, property as Node];
  const name =
    field.type === 'Literal' ? field.value : field.type === 'Identifier' && !computed && field.name;
  if (provider.type !== 'Identifier' || typeof name !== 'string') {
    throw new Error('expected a key such as git.branch');
  }
  return `${provider.name}.${name}`;
}

async function valueOf(expression: jsep.Expression, lookUp: Lookup, depth: number): Promise<Json> {
  if (depth > LIMITS.nesting) throw tooDeep();
  const inner = (child: jsep.Expression) => valueOf(child, lookUp, depth + 1);
  const node = expression as Node;
  switch (node.type) {
    case 'Literal':
      return node.value as Json;
    case 'Identifier':
      return lookUp(node.name);
    case 'MemberExpression':
      return lookUp(keyOf(node));
    case 'ConditionalExpression':
      return inner((await inner(node.test)) ? node.consequent : node.alternate);
    case 'UnaryExpression': {
      const value = await inner(node.argument);
      if (node.operator === '!') return !value;
      return apply(node.operator, 0, value === null ? null : numberOf(value));
    }
    case 'BinaryExpression': {
      // A chain such as `a + b + c` leans left, and is not nesting. The await unwinds the stack.
      const left = await Promise.resolve().then(() => valueOf(node.left, lookUp, depth));
      if (node.operator === '&&') return left && inner(node.right);
      if (node.operator === '||') return left || inner(node.right);
      if (node.operator === '??') return left ?? inner(node.right);
      return apply(node.operator, left, await inner(node.right));
    }
    default:
      throw new Error(`expected one expression of ${ALLOWED}`);
  }
}

/** Evaluates by walking the parsed tree. Nothing here is ever run as JavaScript. */
export async function evaluate(source: string, lookUp: Lookup): Promise<Json> {
  // The parser drops brackets from the tree, so their depth is counted here.
  let open = 0;
  for (const [token] of source.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[()]/g)) {
    open += Number(token === '(') - Number(token === ')');
    if (open > LIMITS.nesting) throw tooDeep();
  }
  let tree: jsep.Expression;
  try {
    tree = jsep(source);
  } catch (error) {
    throw error instanceof RangeError
      ? tooDeep()
      : new Error(`cannot parse the expression: ${messageOf(error)}`);
  }
  return valueOf(tree, lookUp, 0);
}
