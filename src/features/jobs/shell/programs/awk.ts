import { namesDigits, type TextProgram } from './patterns';

const STRING = /"(?:[^"\\\n]|\\.)*"/y;
/** awks disagree on whether a `/` between brackets ends it, so that is not accepted. */
const PATTERN = /\/(?:[^/\\[\n]|\\.|\[(?:[^/\\\]\n]|\\[^/\n])*\])*\//y;
const OTHER = /[a-z_]\w*|[\d.]+|&&|\|\||\+\+|--|[<>=!]=|[-+*/%^<>=!~?:;,$(){}[\]\n]/iy;

const FUNCTIONS =
  /^(?:length|substr|index|split|g?sub|gensub|match|sprintf|to(?:upp|low)er|int|sqrt|log|exp)$/;
const KEYWORDS = /^(?:printf?|if|else|for|in|exit|next|delete)$/;
/** These read or write outside the input, or may never end. */
const REFUSED =
  /^(?:getline|func(?:tion)?|while|do|ARG[CV]|ENVIRON|PROCINFO|SYMTAB|FUNCTAB|system|close|fflush|s?rand|systime|strftime)$/;

const isOperand = (token = '') => /^[\w".)\]]|^\/.|^\+\+|^--/.test(token) && !KEYWORDS.test(token);

function tokensOf(program: string): string[] | undefined {
  const tokens: string[] = [];
  for (let at = 0; at < program.length;) {
    if (/[ \t]/.test(program.charAt(at))) {
      at++;
      continue;
    }
    const isSlash = program[at] === '/';
    // After the condition of an `if`, a `/` begins a pattern; after any other bracket it divides.
    if (isSlash && tokens.at(-1) === ')' && tokens.some((one) => /^(?:if|for)$/.test(one))) {
      return undefined;
    }
    const kind =
      isSlash && !isOperand(tokens.at(-1)) ? PATTERN : program[at] === '"' ? STRING : OTHER;
    kind.lastIndex = at;
    const [token] = kind.exec(program) ?? [];
    if (!token) return undefined;
    tokens.push(token);
    at += token.length;
  }
  return tokens;
}

/** In a `print`, a `>` outside brackets names a file. */
function writes(tokens: readonly string[]): boolean {
  let depth: number | undefined;
  return tokens.some((token) => {
    if (/^printf?$/.test(token)) depth = 0;
    else if (depth === undefined) return false;
    else if (token === '(' || token === ')') depth += token === '(' ? 1 : -1;
    else if (token === ';' || token === '}') depth = undefined;
    return token.startsWith('>') && depth === 0;
  });
}

/** Picking a line by its number, or by a word in it, is no test of a number. */
function testsNumber(token: string, at: number, tokens: readonly string[]): boolean {
  const [before = '', after = ''] = [tokens[at - 1], tokens[at + 1]];
  if (/^[<>]=?$|^[=!]=$/.test(token)) return !/^F?NR$/.test(before) && !/^"\D*"$/.test(after);
  if (/^\/./.test(token)) return namesDigits(token);
  return (
    /^(?:if|for|\?|!|g?sub|gensub|index|match)$/.test(token) &&
    !/^\/\D*$|^~$/.test(tokens[at + (token === '!' ? 1 : 2)] ?? '')
  );
}

/** What stands before a block chooses the lines for it, as `int($1)` does. Only a comparison or a regular expression is plain. */
function computesInPattern(tokens: readonly string[]): boolean {
  let depth = 0;
  const patterns = tokens.map((token) => {
    depth += Number(token === '{') - Number(token === '}');
    return depth > 0 || token === '}' ? ';' : /^["/]./.test(token) ? 'TEXT' : token;
  });
  const isPlain = (pattern: string) =>
    /^(?:BEGIN|END|!?TEXT|F?NR[<>=!]+\d+|\$\d+(?:[=!]=|!?~)TEXT)?$/.test(pattern);
  return !patterns
    .join('')
    .split(/[;\n]|&&|\|\|/)
    .every(isPlain);
}

/** Undefined for a program that may do anything but read its input and print. */
export function readAwk(program: string): TextProgram | undefined {
  const tokens = tokensOf(program);
  const isRefused = (token: string, at: number) =>
    REFUSED.test(token) ||
    (/^[a-z_]/i.test(token) &&
      tokens?.[at + 1] === '(' &&
      !FUNCTIONS.test(token) &&
      !KEYWORDS.test(token));
  if (!tokens || tokens.some(isRefused) || writes(tokens)) return undefined;
  return {
    canBranch: tokens.some(testsNumber) || computesInPattern(tokens),
    readsNothing: /^\s*BEGIN\s*\{[^{}]*\}\s*$/.test(program),
  };
}
