import type { Need } from '../needs';
import { isKnown, SOME_WORDS, type Argument, type Value } from '../values';

export interface Surroundings {
  /** The program's environment. */
  variable: (name: string) => Value;
  variableNames: readonly string[];
  /** The command that reads the program's output, before any expansion. */
  next?: readonly string[];
}

/** Undefined unless the program, with these arguments, is sure to have no side effect and no other input. */
export type Rule = (args: readonly Argument[], around: Surroundings) => Need[] | undefined;

export interface ParsedFlags {
  operands: Argument[];
  has: (...flags: string[]) => boolean;
  valuesOf: (...flags: string[]) => Value[];
}

/**
 * Undefined if an argument is, or may be, a flag that is not listed. `spec` is as for getopt, with
 * long flags after it: in `qn: color: count`, `-n` takes a value, and so may `--color=`. With a
 * leading `+`, the flags end at the first operand. With `#`, a number such as `-1` is a flag.
 */
export function parseFlags(args: readonly Argument[], spec: string): ParsedFlags | undefined {
  const [letters = '', ...long] = spec.split(/\s+/);
  const given: [string, Value][] = [];
  const operands: Argument[] = [];
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (!isKnown(arg)) return undefined;
    if (arg === '--') operands.push(...rest.splice(0));
    else if (!/^-./s.test(arg)) operands.push(arg, ...(spec.startsWith('+') ? rest.splice(0) : []));
    else if (letters.includes('#') && /^-\d+$/.test(arg)) given.push(['#', arg]);
    else if (arg.startsWith('--')) {
      const [name = '', ...value] = arg.slice(2).split('=');
      if (!long.includes(value.length > 0 ? `${name}:` : name)) return undefined;
      given.push([name, value.join('=')]);
    } else {
      for (let at = 1; at < arg.length; at++) {
        const letter = arg.charAt(at);
        if (!/[a-z\d]/i.test(letter) || !letters.includes(letter)) return undefined;
        const takesValue = letters.includes(`${letter}:`);
        const value = takesValue ? arg.slice(at + 1) || rest.shift() : '';
        if (value === undefined || value === SOME_WORDS) return undefined;
        given.push([letter, value]);
        if (takesValue) break;
      }
    }
  }
  const valuesOf = (...flags: string[]) =>
    given.flatMap(([flag, value]) => (flags.includes(flag) ? value : []));
  return { operands, valuesOf, has: (...flags) => valuesOf(...flags).length > 0 };
}

/** For a program whose arguments, joined by spaces, must match this. */
export const exactly =
  (pattern: RegExp, ...needs: Need[]): Rule =>
  (args) =>
    args.every(isKnown) && pattern.test(args.join(' ')) ? needs : undefined;
