import { basename } from 'node:path';
import type { TitleRules } from '../../../streams/providers/mark/settings';
import type { State } from '../../../streams/runtime/marks';
import type { Kernel } from '../../../streams/system/kernel';
import { bounded, PATTERN_MS } from '../../../streams/text/bounded';
import type { PaneReading } from './readings';

/** Claude Code is not here: under tmux its title is the same, busy or not. */
const BUILT_IN: Record<string, TitleRules> = {
  codex: { waiting: 'Action Required', working: '[\\u2801-\\u28ff]', done: '' },
  gemini: { waiting: '^✋', working: '^[✦⏲]', done: '^◇' },
};

/** The first of these that matches wins. */
const ORDER = ['waiting', 'working', 'failed', 'done'] as const;
const LONGEST_TITLE = 300;
const INTERPRETER = /^(node|bun|deno|npm|npx|(python|ruby|perl)[\d.]*|(ba|da|z)?sh)$/i;

export interface TitleMatch {
  program: string;
  state: State;
}

/** The script that an interpreter runs in the pane's foreground. Undefined where `/proc` does not tell. */
export function scriptIn(kernel: Kernel, { pid }: PaneReading): string | undefined {
  const stat = kernel.read(`/proc/${pid}/stat`) ?? '';
  const leader = stat.slice(stat.lastIndexOf(')')).split(' ', 7)[6];
  const words = kernel.read(`/proc/${leader ?? ''}/cmdline`, 4096)?.split('\0');
  // npm puts its whole command line in the first word.
  if (words?.[0]?.startsWith('npm exec ')) return words[0].split(' ')[2];
  return words && (words.slice(1).find((word) => !word.startsWith('-')) ?? '');
}

/** As in `/usr/bin/gemini`, `codex.js` or `@google/gemini-cli/dist/index.js`. */
function isNamed(path: string, program: string): boolean {
  const names = [basename(path), /(?:^|node_modules\/)@[^/]+\/([^/]+)/.exec(path)?.[1]];
  return names.some(
    (name) => name?.startsWith(program) && /^($|[-.@])/.test(name.slice(program.length)),
  );
}

/** Reads a pane's title by the rules of the program in its foreground, since a title outlives its program. */
export function titleReader(
  own: Record<string, TitleRules>,
  scriptOf: (reading: PaneReading) => string | undefined,
  warn: (message: string) => void,
): (reading: PaneReading) => TitleMatch | undefined {
  const all = new Map(Object.entries({ ...BUILT_IN, ...own }));

  function stateOf(program: string, rules: TitleRules, title: string): State | undefined {
    const matches = (pattern?: string) =>
      pattern !== undefined && new RegExp(pattern, 'u').test(title);
    const find = () => ({ state: ORDER.find((state) => matches(rules[state])) });
    const found = Object.hasOwn(own, program) ? bounded(find) : find();
    if (found) return found.state;
    all.delete(program);
    warn(
      `a pattern in [mark.titles.${program}] took over ${PATTERN_MS} ms, so those rules are left out; simplify it`,
    );
    return undefined;
  }

  return (reading) => {
    const { command } = reading;
    const script = INTERPRETER.test(command) ? scriptOf(reading) : '';
    for (const [program, rules] of all) {
      const isRunning = isNamed(command, program) || isNamed(script ?? '', program);
      const mayBeRunning = command === 'node' && script === undefined;
      const state =
        (isRunning || mayBeRunning) &&
        stateOf(program, rules, reading.title.slice(0, LONGEST_TITLE));
      // A result needs certainty.
      if (state && (isRunning || state === 'waiting' || state === 'working')) {
        return { program, state };
      }
    }
    return undefined;
  };
}
