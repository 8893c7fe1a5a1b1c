import { createContext, Script } from 'node:vm';

export const PATTERN_MS = 250;

let sandbox: { work?: () => unknown } | undefined;

/** For a user's regular expression, which only a script's timeout can interrupt. Undefined if it had to. */
export function bounded<T>(work: () => T): T | undefined {
  sandbox = Object.assign(sandbox ?? createContext(), { work });
  try {
    return new Script('work()').runInContext(sandbox, { timeout: PATTERN_MS }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}
