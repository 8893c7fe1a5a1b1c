// Edits JSON as text, so that a user's layout, comments and numbers stay as they were written.

import { attempt } from '../../../streams/system/errors';

export interface Node {
  /** Its key, in an object. */
  key?: string;
  /** Where its key begins, or with none its value. */
  from: number;
  start: number;
  end: number;
  kind: 'object' | 'array' | 'other';
  /** For a string. */
  text?: string;
  children: Node[];
  /** The position of the comma after it. */
  comma?: number;
}

const TOKEN = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|[\w.+-]+|[^ \t\r\n]/g;
const SCALAR = /^(".*"|true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/s;
const DEEPEST = 64;
/** As latin1. */
const BOM = /^\xef\xbb\xbf/;

/** JSON, perhaps with comments. The error names the line. */
export function parseTree(source: string): Node {
  const tokens = [...source.replace(BOM, '   ').matchAll(TOKEN)].filter(
    ([text]) => !/^\/[/*]/.test(text),
  );
  let at = 0;
  const peek = () => tokens[at]?.[0] ?? '';
  const position = () => tokens[at]?.index ?? source.trimEnd().length;
  function fail(expected: string): never {
    throw new Error(
      `line ${source.slice(0, position()).split(/\r\n?|\n/).length}: expected ${expected}`,
    );
  }
  const take = (token: string, expected = `"${token}"`) =>
    peek() === token ? at++ : fail(expected);
  function string(): string {
    if (!/^".*"$/s.test(peek())) fail('text in double quotes');
    const text = attempt(() => JSON.parse(peek()) as string) ?? fail('text with valid escapes');
    at++;
    return text;
  }

  function value(depth: number, key?: string, from = position()): Node {
    const [token, start] = [peek(), position()];
    const node: Node = { key, from, start, end: start + token.length, kind: 'other', children: [] };
    if (token.startsWith('"')) return { ...node, text: string() };
    if (token !== '{' && token !== '[') return SCALAR.test(token) ? (at++, node) : fail('a value');
    if (depth > DEEPEST) fail(`at most ${DEEPEST} levels`);
    const closing = token === '{' ? '}' : ']';
    at++;
    for (let more = peek() !== closing; more;) {
      const begin = position();
      const name = token === '{' ? string() : undefined;
      if (name !== undefined) take(':');
      const child = value(depth + 1, name, begin);
      more = peek() === ',';
      node.children.push(more ? { ...child, comma: position() } : child);
      if (more) at++;
    }
    const end = position() + 1;
    take(closing, `"," or "${closing}"`);
    return { ...node, end, kind: token === '{' ? 'object' : 'array' };
  }

  const root = value(1);
  return at < tokens.length ? fail('the end of the file') : root;
}

/** Of two members with one name, JSON's readers take the last. */
export const member = (node: Node | undefined, key: string) =>
  node?.children.findLast((child) => child.key === key);

const splice = (source: string, from: number, to: number, text = '') =>
  source.slice(0, from) + text + source.slice(to);
const beforeSpace = (source: string, at: number) =>
  source.slice(0, at).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, '').length;
const indentAt = (source: string, at: number) =>
  /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', at) + 1))?.[0] ?? '';

/** Adds a last child, indented as the rest of the file is. */
export function appendChild(
  source: string,
  parent: Node,
  key: string | undefined,
  value: unknown,
): string {
  const newline = source.includes('\r\n') ? '\r\n' : '\n';
  const step = /\n([ \t]+)"/.exec(source)?.[1] ?? '  ';
  const outer = newline + indentAt(source, parent.start);
  const json =
    (key === undefined ? '' : `${JSON.stringify(key)}: `) + JSON.stringify(value, null, step);
  const text = `\n${json}`.replaceAll('\n', outer + step);
  // After any comment that follows the last child.
  const at = beforeSpace(source, parent.end - 1);
  const last = parent.children.at(-1);
  if (!last) return splice(source, at, parent.end - 1, text + outer);
  return splice(splice(source, at, at, text), last.end, last.end, ',');
}

export function removeChild(source: string, parent: Node, child: Node): string {
  const from = beforeSpace(source, child.from);
  // A comment that ends at this line's break must keep it.
  const endsComment = source.slice(source.lastIndexOf('\n', from - 1) + 1, from).includes('//');
  const end = child.comma === undefined ? child.end : child.comma + 1;
  const isAlone = /^[ \t]*\r?\n/.test(source.slice(end));
  const rest = splice(source, endsComment && !isAlone ? child.from : from, end);
  const comma = child.comma === undefined ? parent.children.at(-2)?.comma : undefined;
  return comma === undefined ? rest : splice(rest, comma, comma + 1);
}
