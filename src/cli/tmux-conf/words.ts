import { ESCAPES } from '../../tmux/link/quote';

export interface Word {
  /** Its bytes, as latin1. */
  text: string;
  line: number;
}

/** Words, and the lists of commands that stand in braces. */
export type Statement = (Word | Statement[])[];

export const isWord = (part: Statement[number] | undefined): part is Word =>
  part !== undefined && !Array.isArray(part);

const LONGEST_TOKEN = 256;
const DEEPEST = 64;

/** A backslash at the end of a line joins it to the next, even in quotes and comments. */
function joinLines(bytes: string) {
  const lines: number[] = [];
  let [text, line] = ['', 1];
  for (const [piece] of bytes.matchAll(/\\[^]|[^]/g)) {
    if (piece !== '\\\n') {
      text += piece;
      lines.push(...Array<number>(piece.length).fill(line));
    }
    if (piece.endsWith('\n')) line++;
  }
  return { text, lines };
}

/** After `%if`, `#{` begins a format and not a comment. */
const isCondition = ([head]: Statement) => isWord(head) && /^%(el)?if$/.test(head.text);

function unescaped(escape: string): string {
  const rest = escape.slice(1);
  if (/^[0-3][0-7]{2}$/.test(rest)) return String.fromCharCode(Number.parseInt(rest, 8));
  if (rest.length === 1) return ESCAPES[rest] ?? rest;
  const point = Math.min(0x10ffff, Number.parseInt(rest.slice(1), 16));
  return Buffer.from(String.fromCodePoint(point)).toString('latin1');
}

/** Splits tmux's command language as tmux does, statement by statement. It never fails. */
export class Reader {
  private readonly text: string;
  private readonly lines: number[];
  private at = 0;

  constructor(
    bytes: string,
    private readonly variables: (name: string) => string,
    private readonly firstLine = 1,
  ) {
    ({ text: this.text, lines: this.lines } = joinLines(bytes));
  }

  /** Lazily, since an assignment holds for the statements after it. */
  *statements(depth = 0): Generator<Statement> {
    let statement: Statement = [];
    while (this.at < this.text.length) {
      const next = this.text.charAt(this.at);
      if (next === '#' && isCondition(statement) && this.take(/^#\{\S*/)) {
        statement.push({ text: '', line: 0 });
      } else if (next === '#') this.skipLine();
      else if (!' \t\r\n;{}'.includes(next)) statement.push(this.word());
      else {
        this.at++;
        if (next === '{' && depth < DEEPEST) {
          statement.push([...this.statements(depth + 1)]);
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
    const word = { text: '', line: (this.lines[this.at] ?? 1) + this.firstLine - 1 };
    let quote = '';
    let isFirst = true;
    for (let byte; (byte = this.text[this.at]);) {
      if (!quote && ' \t\r\n;}'.includes(byte)) break;
      if ((byte === "'" || byte === '"') && (!quote || quote === byte)) {
        quote = quote ? '' : byte;
        isFirst = true;
        this.at++;
        continue;
      }
      word.text += this.piece(quote, isFirst);
      isFirst = false;
    }
    return word;
  }

  /** Takes one character, escape or variable, and gives what it stands for. */
  private piece(quote: string, isFirst: boolean): string {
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
