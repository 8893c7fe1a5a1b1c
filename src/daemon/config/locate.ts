const KEY = String.raw`(?:"(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)`;
const DOTTED = String.raw`\s*(${KEY}(?:\s*\.\s*${KEY})*)\s*`;
const HEADER = new RegExp(String.raw`^\s*\[\[?${DOTTED}\]`);
const ASSIGNMENT = new RegExp(`^${DOTTED}=`);

function keysOf(dotted: string): string[] {
  return (dotted.match(new RegExp(KEY, 'g')) ?? []).map((key) =>
    key.startsWith('"') ? key.slice(1, -1).replace(/\\(.)/g, '$1') : key.replace(/^'|'$/g, ''),
  );
}

/** The line that sets a key, or else the one nearest to it. The TOML parser keeps no positions. */
export function lineOf(toml: string, path: readonly string[]): number {
  let best = { line: 1, depth: 0 };
  let table: string[] = [];
  let inString = false;
  toml.split('\n').forEach((text, index) => {
    const wasInString = inString;
    if ((text.match(/"""|'''/g)?.length ?? 0) % 2 === 1) inString = !inString;
    if (wasInString) return;
    const header = HEADER.exec(text)?.[1];
    if (header) table = keysOf(header);
    const keys = header ? table : [...table, ...keysOf(ASSIGNMENT.exec(text)?.[1] ?? '')];
    const depth = Math.min(keys.length, path.length);
    const leadsThere = keys.slice(0, depth).every((key, i) => key === path[i]);
    if (leadsThere && depth > best.depth) best = { line: index + 1, depth };
  });
  return best.line;
}
