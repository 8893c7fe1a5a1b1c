import { nearestInSpelling } from '../text/nearest';

/** From the least to the most urgent. After `ended`, nobody knows whether it worked. */
export const STATES = ['working', 'done', 'ended', 'failed', 'waiting'] as const;
export type State = (typeof STATES)[number];

/** `others` are further words that would have been right in its place. */
export function stateNamed(word: string, others: readonly string[] = []): State {
  const state = STATES.find((one) => one === word);
  if (state) return state;
  const known = [...STATES, ...others];
  const guess = nearestInSpelling(word.slice(0, 80), known, 2);
  const cure = guess
    ? `did you mean ${guess}?`
    : `expected ${known.slice(0, -1).join(', ')} or ${known.at(-1) ?? ''}`;
  throw new Error(`unknown state "${word.slice(0, 80)}"; ${cure}`);
}

/** What `statusd mark` takes in place of a state. */
export const MARK_ACTIONS = ['clear', 'next', 'list'];

/** The states after `statusd mark clear`. */
export const statesIn = (text: string) =>
  (text.match(/\S+/g) ?? []).map((word) => stateNamed(word));

/** The coding agent in a pane. */
export interface AgentFacts {
  /** Such as `codex`. */
  agent: string;
  task?: string;
}

export interface Mark extends Partial<AgentFacts> {
  state: State;
  text: string;
  at: number;
  /** The command or question that an agent waits with, or its error. */
  detail?: string;
  /** It lasts as long as this process. */
  pid?: number;
  /** It ends after this many milliseconds of silence or, if it is `waiting`, with the user's answer. */
  idle?: number;
  /** When the pane entered this state, if that was before `at`. */
  since?: number;
  /** In percent. */
  progress?: number;
  /** From the pane's title, progress report or command events. */
  isAutomatic?: boolean;
}

export type MarkMap = ReadonlyMap<string, Mark>;
/** By pane. `since` is the time of the agent's last hook. */
export type AgentMap = ReadonlyMap<string, AgentFacts & { since?: number }>;

export const sinceOf = ({ since, at }: Mark) => since ?? at;
/** Such a mark tells of something that has ended, and is cleared once it has been seen. */
export const isResult = ({ state }: Pick<Mark, 'state'>) =>
  state !== 'working' && state !== 'waiting';
export const urgencyOf = ({ state }: Mark) => STATES.indexOf(state);

/** The mark of a coding agent, with a text such as `codex: npm publish`. */
export function agentMark(
  state: State,
  { agent, task }: AgentFacts,
  detail?: string,
): Omit<Mark, 'at'> {
  const text = [agent, detail || task].filter(Boolean).join(': ');
  return { state, text, agent, task, detail };
}

/** A pane's name and what its mark says, for a list. An agent's name replaces one that tmux chose. */
export function describeMark(
  { text, agent, task, detail }: Omit<Mark, 'at' | 'state'>,
  window: { name: string; isNamed: boolean },
): { name: string; reason: string } {
  if (!agent) return { name: window.name, reason: text };
  const name = window.isNamed ? window.name : agent;
  const about = [detail, task].filter(Boolean).join(' · ');
  return { name, reason: [name !== agent && agent, about].filter(Boolean).join(': ') };
}
