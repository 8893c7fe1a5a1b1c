import { globalValue, type Option } from '../../tmux/demand/options';
import type { Target } from '../../tmux/demand/targets';
import type { Examination } from './examine';
import type { Treatment } from './job';

const DEFAULT_INTERVAL_SECS = 15;
const MOST_RUNS = 1000;

export interface Adoption {
  state: 'adopted';
  treatment: Treatment;
  /** Gives the text to publish. Undefined if a tmux format gives it. */
  source?: Pick<Target, 'id' | 'kind' | 'scope' | 'read'>;
}

export type Verdict = { state: 'checking' } | Adoption | { state: 'stays'; reason: string };

/** The options that a verdict depends on, with the values that it saw. */
export type SeenSettings = ReadonlyMap<string, string | undefined>;

export interface JobState {
  /** While the job is examined again, its earlier verdict holds. */
  verdict: Verdict;
  isOutdated: boolean;
  /** Counts the changes after which the work for the job must start anew. */
  round: number;
  examination?: Examination;
  settings: SeenSettings;
  /** The user's options, as they were last read. */
  options: readonly Option[];
  checkedAt: number;
  /** When statusd has run the job, apart from examining it. */
  runs: readonly number[];
}

export type JobEvent =
  | { type: 'options'; options: readonly Option[] }
  | { type: 'reload' | 'retry' | 'script-changed' }
  | ({ type: 'decided'; at: number } & Pick<JobState, 'verdict' | 'examination' | 'settings'>)
  | { type: 'checked' | 'ran'; at: number }
  /** This treatment cannot give the job's text after all. */
  | { type: 'failed'; treatment: Treatment; reason: string }
  /** An error in examining or watching the job. */
  | { type: 'error'; reason: string };

export const UNCHECKED: JobState = {
  verdict: { state: 'checking' },
  isOutdated: true,
  round: 0,
  settings: new Map(),
  options: [],
  checkedAt: 0,
  runs: [],
};

/** For `status-interval`, a session's own value wins. An empty option counts as not set. */
export function settingIn(options: readonly Option[], name: string): string | undefined {
  if (name === 'status-interval') return options.findLast((one) => one.name === name)?.value;
  return globalValue(options, name) || undefined;
}

export const intervalSecsOf = (setting: string | undefined) =>
  Number(setting ?? DEFAULT_INTERVAL_SECS);
/** With an interval of 0, tmux runs a job only at a redraw. */
export const intervalMsOf = (setting: string | undefined) =>
  1000 * (intervalSecsOf(setting) || DEFAULT_INTERVAL_SECS);

const newRound = (state: JobState, change: Partial<JobState>): JobState => ({
  ...state,
  ...change,
  round: state.round + 1,
});
const outdated = (state: JobState) => newRound(state, { isOutdated: true });

function outdatedIfSettingsChanged(state: JobState): JobState {
  const hasChanged = [...state.settings].some(
    ([name, seen]) => settingIn(state.options, name) !== seen,
  );
  return hasChanged && !state.isOutdated ? outdated(state) : state;
}

export function nextState(state: JobState, event: JobEvent): JobState {
  const { verdict } = state;
  switch (event.type) {
    case 'options':
      return outdatedIfSettingsChanged({ ...state, options: event.options });
    case 'reload':
      // It may have changed the environment, on which a built-in does not depend.
      return verdict.state === 'adopted' && verdict.treatment.kind === 'built-in'
        ? state
        : outdated(state);
    case 'retry':
      return verdict.state === 'stays' ? outdated({ ...state, verdict: UNCHECKED.verdict }) : state;
    case 'script-changed':
      return outdated(state);
    case 'decided': {
      const { verdict, examination, settings, at } = event;
      const decided = { verdict, examination, settings, checkedAt: at, isOutdated: false };
      return outdatedIfSettingsChanged(newRound(state, decided));
    }
    case 'checked':
      return { ...state, checkedAt: event.at };
    case 'ran':
      return state.isOutdated
        ? state
        : { ...state, runs: [...state.runs.slice(-MOST_RUNS), event.at] };
    case 'failed':
      return verdict.state === 'adopted' && verdict.treatment === event.treatment
        ? newRound(state, { verdict: { state: 'stays', reason: `handed back: ${event.reason}` } })
        : state;
    case 'error':
      return newRound(state, {
        verdict: { state: 'stays', reason: event.reason },
        isOutdated: false,
        examination: undefined,
      });
  }
}
