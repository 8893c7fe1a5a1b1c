import { ESCAPES } from '../../tmux/link/quote';

export type Quote = '' | "'" | '"';

/** One byte of a word, and the bytes of a file that it was written as. */
export interface Letter {
  byte: string;
  file: string;
  from: number;
  to: number;
  quote: Quote;
  /** Where its word begins in the file. */
  word: number;
  /** It stands in a string that tmux parses again. */
  isNested?: boolean;
  /** It stands in a value that `set -F` expands, where `#` is written twice. */
  isDoubled?: boolean;
}

export type Word = Letter[];
/** Words, and the lists of commands that stand in braces. */
export type Statement = (Word | { block: Statement[] })[];

export const textOf = (word: readonly Letter[]) => word.map(({ byte }) => byte).join('');

/** `bytes` is latin1. */
export const lettersOf = (bytes: string, file: string): Letter[] =>
  Array.from(bytes, (byte, at) => ({ byte, file, from: at, to: at + 1, quote: '', word: 0 }));

const LONGEST_TOKEN = 256;
const DEEPEST = 64;

/** A backslash at the end of a line joins it to the next, even in quotes and comments. */
function joinLines(letters: readonly Letter[]): Letter[] {
  const joined: Letter[] = [];
  let backslashes = 0;
  for (const letter of letters) {
    if (letter.byte === '\n' && backslashes % 2 === 1) joined.pop();
    else joined.push(letter);
    backslashes = letter.byte === '\\' ? backslashes + 1 : 0;
  }
  return joined;
}

/** There, `#{` begins a format and not a comment. */
const isCondition = ([head]: Statement) => Array.isArray(head) && /^%(el)?if$/.test(textOf(head));

function unescaped(escape: string): string {
  const rest = escape.slice(1);
  if (/^[0-3][0-7]{2}$/.test(rest)) return String.fromCharCode(Number.parseInt(rest, 8));
  if (rest.length === 1) return ESCAPES[rest] ?? rest;
  const point = Math.min(0x10ffff, Number.parseInt(rest.slice(1), 16));
  return Buffer.from(String.fromCodePoint(point)).toString('latin1');
}

/** Gives a variable's value. One that a config assigns keeps the place where that is written. */
export type Variables = (name: string) => Word | string;

/** Splits tmux's command language as tmux does, statement by statement. It never fails. */
export class Reader {
  private readonly letters: Letter[];
  private readonly text: string;
  private at = 0;

  constructor(
    letters: readonly Letter[],
    private readonly variables: Variables,
    private readonly isNested = false,
  ) {
    this.letters = joinLines(letters);
    this.text = textOf(this.letters);
  }

  /** Lazily, since an assignment holds for the statements after it. */
  *statements(depth = 0): Generator<Statement> {
    let statement: Statement = [];
    while (this.at < this.text.length) {
      const next = this.text.charAt(this.at);
      if (next === '#' && isCondition(statement) && this.take(/^#\{\S*/)) statement.push([]);
      else if (next === '#') this.skipLine();
      else if (!' \t\r\n;{}'.includes(next)) statement.push(this.word());
      else {
        this.at++;
        if (next === '{' && depth < DEEPEST) {
          statement.push({ block: [...this.statements(depth + 1)] });
        }
        if (next === '}' && depth > 0) break;
        if (next !== '\n' && next !== ';') continue;
        if (statement.length > 0) yield statement;
        statement = [];
      }
    }
    if (statement.length > 0) yield statement;
  }

  private skipLine(): void {
    const end = this.text.indexOf('\n', this.at);
    this.at = end < 0 ? this.text.length : end;
  }

  private take(pattern: RegExp): string | undefined {
    const found = pattern.exec(this.text.slice(this.at, this.at + LONGEST_TOKEN))?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private word(): Word {
    const word: Word = [];
    const start = this.letters[this.at]?.from ?? 0;
    let quote: Quote = '';
    let isFirst = true;
    for (let first; (first = this.letters[this.at]);) {
      const { byte } = first;
      if (!quote && ' \t\r\n;}'.includes(byte)) break;
      if ((byte === "'" || byte === '"') && (!quote || quote === byte)) {
        quote = quote ? '' : byte;
        isFirst = true;
        this.at++;
        continue;
      }
      const value = this.piece(quote, isFirst);
      const written = {
        ...first,
        to: this.letters[this.at - 1]?.to ?? 0,
        quote,
        word: start,
        isNested: this.isNested,
      };
      for (const one of value) word.push(typeof one === 'string' ? { ...written, byte: one } : one);
      isFirst = false;
    }
    return word;
  }

  /** Takes one character, escape or variable, and gives what it stands for. */
  private piece(quote: Quote, isFirst: boolean): Word | string {
    if (this.take(/^\n[ \t]*/)) {
      if (/^#[^,#{}:]/.test(this.text.slice(this.at, this.at + 2))) this.skipLine();
      return '\n';
    }
    if (quote !== "'") {
      const escape = this.take(/^\\(?:[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/);
      if (escape) return unescaped(escape);
      const variable = this.take(/^\$(?:\{\w+\}|[A-Za-z_]\w*)/);
      if (variable) return this.variables(variable.replace(/\W/g, ''));
      if (isFirst && this.take(/^~(?=[/\s'"]|$)/)) return this.variables('HOME');
    }
    return this.text.charAt(this.at++);
  }
}
