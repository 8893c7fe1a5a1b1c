import type { Observable } from 'rxjs';

/** From the least to the most urgent. */
export const STATES = ['working', 'done', 'failed', 'waiting'] as const;
export type State = (typeof STATES)[number];

export function stateNamed(word: string): State {
  const state = STATES.find((one) => one === word);
  if (state) return state;
  throw new Error(
    `unknown state "${word.slice(0, 80)}"; expected ${STATES.join(', ')}, clear or next`,
  );
}

export interface Mark {
  state: State;
  text: string;
  at: number;
  /** It lasts as long as this process. */
  pid?: number;
}

export type MarkMap = ReadonlyMap<string, Mark>;

export const urgencyOf = ({ state }: Mark) => STATES.indexOf(state);

declare module '../../runtime/inputs' {
  interface Inputs {
    /** Each pane's mark, from the marks feature. */
    marks$?: Observable<MarkMap>;
  }
}
