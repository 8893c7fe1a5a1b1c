import { bounded, PATTERN_MS } from './bounded';

type Rules = Record<string, string>;

/** Keyed by config, so that saving the file gives a slow pattern another try. */
const givenUp = new WeakMap<Rules, Set<string>>();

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
      `the rename pattern "${pattern}" took over ${PATTERN_MS} ms, and is skipped; simplify it`,
  };
}
