import { createContext, Script } from 'node:vm';

const TIMEOUT_MS = 250;

type Rules = Record<string, string>;

/** Keyed by config, so that saving the file gives a slow pattern another try. */
const givenUp = new WeakMap<Rules, Set<string>>();
let sandbox: { work?: () => string[] } | undefined;

/** Only a script's timeout can interrupt a regular expression. Undefined if it had to. */
function bounded(work: () => string[]): string[] | undefined {
  sandbox = Object.assign(sandbox ?? createContext(), { work });
  try {
    return new Script('work()').runInContext(sandbox, { timeout: TIMEOUT_MS }) as string[];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}

/** Applies the user's patterns in order. One that takes too long is left out from then on. */
export function rename(names: string[], rules: Rules): { names: string[]; error?: string } {
  const slow = givenUp.get(rules) ?? new Set();
  givenUp.set(rules, slow);
  const renamed = Object.entries(rules).reduce((all, [from, to]) => {
    if (slow.has(from)) return all;
    const next = bounded(() => all.map((name) => name.replace(new RegExp(from, 'g'), to)));
    if (!next) slow.add(from);
    return next ?? all;
  }, names);
  const [pattern] = slow;
  return {
    names: renamed.map((name, index) => name || (names[index] ?? '')),
    error:
      pattern &&
      `the rename pattern "${pattern}" took over ${TIMEOUT_MS} ms, and is left out; simplify it`,
  };
}
