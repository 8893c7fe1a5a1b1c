import { namesDigits, type TextProgram } from './patterns';

/** Commands that take no argument, and touch no file. */
const SIMPLE = /[dDgGhHnNpPqx=]/y;
const BRACKET = /\[\^?\]?(?:\[:\w+:\]|[^\]\n])*\]/y;

/** Undefined for a script with any command but those above, `s`, `y` and braces. */
export function readSed(script: string): TextProgram | undefined {
  let at = 0;
  const patterns: string[] = [];
  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const [text] = pattern.exec(script) ?? [];
    at += text?.length ?? 0;
    return text;
  }
  /** Up to and with the next delimiter. In a pattern, one between brackets does not count. */
  function delimited(delimiter: string, isPattern: boolean): boolean {
    const start = at;
    while (at < script.length && script[at] !== delimiter) {
      if (!(isPattern && take(BRACKET))) at += script[at] === '\\' ? 2 : 1;
    }
    if (isPattern) patterns.push(script.slice(start, at));
    return at++ < script.length;
  }
  const address = () => (take(/\//y) ? delimited('/', true) : (take(/\d+|\$/y), true));
  function command(): boolean {
    const [name, delimiter] = take(/[sy][^\w\s\\[]/y) ?? '';
    if (!delimiter) return take(SIMPLE) !== undefined;
    const isWhole = delimited(delimiter, true) && delimited(delimiter, false);
    if (name === 's') take(/[gpiI\d]*/y);
    return isWhole;
  }

  while ((take(/[\s;}]*/y), at < script.length)) {
    if (!address() || (take(/,/y) && !address())) return undefined;
    take(/[ !]*/y);
    if (take(/\{/y)) continue;
    if (!command() || take(/ *(?=[;}\n]|$)/y) === undefined) return undefined;
  }
  return { canBranch: patterns.some(namesDigits) };
}
