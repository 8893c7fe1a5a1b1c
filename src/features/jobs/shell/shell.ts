import type { Function as FunctionNode } from 'unbash';
import { SOME_TEXT, SOME_WORDS, type Argument, type Value } from './values';

/** What is known of one shell process at one point of its script. */
export interface Shell {
  isBash: boolean;
  /** Those that the script has set. Any other has its value from the environment. */
  variables: Map<string, Value>;
  exported: Set<string>;
  /** Null for one that is defined only in some cases. */
  functions: Map<string, FunctionNode | null>;
  script: string;
  /** The file that is being read, which differs from `script` in a sourced file. */
  source: string;
  /** `$1`, `$2` and so on. */
  positional: readonly Argument[];
  /** Null while it is still in the session's directory. */
  directory: Value | null;
  hasInput: boolean;
  /** Its output so far. */
  printed: Value;
  /** The variables that the current function has declared. Copies share this list. */
  locals: string[];
  /** The shell as it was at each `exit`, `return`, `break` and `continue`. Copies share this too. */
  jumps: Shell[];
}

export const copyOf = (shell: Shell): Shell => ({
  ...shell,
  variables: new Map(shell.variables),
  exported: new Set(shell.exported),
  functions: new Map(shell.functions),
});

function joinMaps<T>(own: Map<string, T>, other: ReadonlyMap<string, T>, unknown: T): boolean {
  const differing = [...own.keys(), ...other.keys()].filter(
    (name) => own.get(name) !== other.get(name) && own.get(name) !== unknown,
  );
  for (const name of differing) own.set(name, unknown);
  return differing.length > 0;
}

/** Keeps only what is also true of `other`, which took another path. Tells whether that was less. */
export function join(shell: Shell, other: Shell): boolean {
  const { positional, directory } = shell;
  const isSame = (args: readonly Argument[]) =>
    args.length === positional.length && args.every((one, i) => one === positional[i]);
  for (const name of [...shell.exported, ...other.exported]) {
    if (shell.exported.has(name) !== other.exported.has(name)) shell.variables.set(name, SOME_TEXT);
    shell.exported.add(name);
  }
  if (!isSame(other.positional)) shell.positional = [SOME_WORDS];
  if (directory !== other.directory) shell.directory = SOME_TEXT;
  if (shell.printed !== other.printed) shell.printed = SOME_TEXT;
  return [
    joinMaps(shell.variables, other.variables, SOME_TEXT),
    joinMaps(shell.functions, other.functions, null),
    !isSame(shell.positional) || directory !== shell.directory,
  ].some(Boolean);
}

/** Reads code that may or may not run. Tells whether less is known afterwards. */
export async function perhaps(shell: Shell, read: (copy: Shell) => Promise<unknown>) {
  const copy = copyOf(shell);
  await read(copy);
  return join(shell, copy);
}
