/** One character, `*`, or alternatives in braces. */
type Token = ((character: string) => boolean) | '*' | Token[][];

const PIECE = /\\.|\[[^[\]]+\]|./gsu;
const DEEPEST = 16;

function characterClass(body: string): Token {
  const isNegated = body.startsWith('!');
  const ranges = Array.from(body.slice(Number(isNegated)).matchAll(/(.)(?:-(.))?/gsu));
  return (character) =>
    ranges.some(([, from = '', to = from]) => from <= character && character <= to) !== isNegated;
}

/** Consumes `pieces`. Inside braces, it stops after the closing one. */
function parseAlternatives(pieces: Iterator<string, undefined>, depth: number): Token[][] {
  let tokens: Token[] = [];
  const alternatives = [tokens];
  for (let piece; (piece = pieces.next().value) !== undefined;) {
    const literal = piece.replace(/^\\(?=.)/su, '');
    if (depth > 0 && piece === '}') break;
    if (depth > 0 && piece === ',') alternatives.push((tokens = []));
    else if (piece === '{' && depth < DEEPEST) tokens.push(parseAlternatives(pieces, depth + 1));
    else if (piece === '*') tokens.push('*');
    else if (piece === '?') tokens.push(() => true);
    else if (/^\[./su.test(piece)) tokens.push(characterClass(piece.slice(1, -1)));
    else tokens.push((character) => character === literal);
  }
  return alternatives;
}

/** The positions in `text` at which a token can end, if it begins at any of `starts`. */
function advance(text: readonly string[], starts: number[], token: Token): number[] {
  if (typeof token === 'function') {
    return starts.filter((at) => at < text.length && token(text[at] ?? '')).map((at) => at + 1);
  }
  if (token === '*') {
    const first = starts.reduce((least, at) => Math.min(least, at), text.length + 1);
    return Array.from({ length: text.length + 1 - first }, (_, index) => first + index);
  }
  const ends = token.flatMap((tokens) =>
    tokens.reduce((at, one) => advance(text, at, one), starts),
  );
  return [...new Set(ends)];
}

/**
 * A glob with `*`, `?`, `[a-z]`, `[!a-z]`, `{a,b}` and `\`, in which `/` is not special. It tracks
 * all positions at once, since a regular expression made from outside text could backtrack for ever.
 */
export function matchesGlob(pattern: string, text: string): boolean {
  const characters = Array.from(text);
  const token = parseAlternatives((pattern.match(PIECE) ?? []).values(), 0);
  return advance(characters, [0], token).includes(characters.length);
}
