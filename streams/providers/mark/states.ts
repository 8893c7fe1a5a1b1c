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
