import { basename } from 'node:path';
import type { TitleRules } from '../../../streams/providers/mark/settings';
import type { AgentFacts, State } from '../../../streams/runtime/marks';
import type { Kernel } from '../../../streams/system/kernel';
import { parseStat } from '../../../streams/system/process-stat';
import { bounded, PATTERN_MS } from '../../../streams/text/bounded';
import type { PaneReading } from './readings';

interface Rules extends TitleRules {
  /** Matches while nothing has been asked of the program yet, or after it has started. */
  idle?: string;
  /** Its first group is the task. */
  task?: RegExp;
  /** The program rings the bell after a turn that worked, and not after an error. */
  ringsWhenDone?: boolean;
}

/** A title looks the same after a success and an error. Claude Code's is even the same while it works. */
const AGENTS: Record<string, Rules> = {
  gemini: { waiting: '^✋', working: '^[✦⏲]', ended: '^◇' },
  codex: {
    waiting: 'Action Required',
    working: '[\\u2801-\\u28ff]',
    // It also spins while it starts, but has a task only after the first prompt.
    ended: ' \\| ',
    idle: '',
    task: /^(?:\[ . \] Action Required \| |[\u2801-\u28ff] )?([^[|][^|]*) \| /,
    ringsWhenDone: true,
  },
};

/** The first of these that matches wins. */
const ORDER = ['waiting', 'working', 'failed', 'done', 'ended', 'idle'] as const;
const LONGEST_TITLE = 300;
const INTERPRETER = /^(node|bun|deno|npm|npx|(python|ruby|perl)[\d.]*|(ba|da|z)?sh)$/i;

export interface TitleMatch {
  program: string;
  state: State | 'idle';
  /** Set if the program is a coding agent. */
  agent?: AgentFacts;
  ringsWhenDone?: boolean;
}

export const isBusy = (title: TitleMatch | undefined) =>
  title?.state === 'working' || title?.state === 'waiting';

/** `expected` is the program that was in the pane before. */
export type ReadTitle = (reading: PaneReading, expected?: string) => TitleMatch | undefined;

/** The first process of the pane's foreground job. Undefined where `/proc` does not tell. */
export function leaderIn(kernel: Kernel, { pid }: PaneReading): number | undefined {
  const stat = kernel.read(`/proc/${pid}/stat`) ?? '';
  return Number(parseStat(stat).inFront) || undefined;
}

/** The script that an interpreter runs in the pane's foreground. */
export function scriptIn(kernel: Kernel, pane: PaneReading): string | undefined {
  const words = kernel.read(`/proc/${leaderIn(kernel, pane) ?? ''}/cmdline`, 4096)?.split('\0');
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
): ReadTitle {
  const all = new Map<string, Rules>(Object.entries({ ...AGENTS, ...own }));

  function stateOf(program: string, rules: Rules, title: string) {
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

  return (reading, expected) => {
    const { command } = reading;
    const title = reading.title.slice(0, LONGEST_TITLE);
    const script = INTERPRETER.test(command) ? scriptOf(reading) : '';
    for (const [program, rules] of all) {
      const isRunning = isNamed(command, program) || isNamed(script ?? '', program);
      const mayBeRunning = command === 'node' && script === undefined;
      const state = (isRunning || mayBeRunning) && stateOf(program, rules, title);
      if (!state) continue;
      const agent = Object.hasOwn(AGENTS, program)
        ? { agent: program, task: rules.task?.exec(title)?.[1] }
        : undefined;
      const match = { program, state, agent };
      if (isRunning) return { ...match, ringsWhenDone: rules.ringsWhenDone };
      if (isBusy(match)) return match;
      // A success or a failure needs certainty.
      if (program === expected) return { ...match, state: state === 'idle' ? state : 'ended' };
    }
    return undefined;
  };
}
