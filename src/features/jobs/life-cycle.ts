import { globalValue, type Option } from '../../tmux/demand/options';
import type { Target } from '../../tmux/demand/targets';
import type { Examination } from './examine';
import type { Call, Treatment } from './job';

const DEFAULT_INTERVAL_SECS = 15;
const MOST_RUNS = 1000;

export interface Adoption {
  state: 'adopted';
  treatment: Treatment;
  /** Jobs start in the same directory for every client. */
  hasOneDirectory: boolean;
  /** Gives the text to publish. Undefined if a tmux format gives it. */
  source?: Pick<Target, 'id' | 'kind' | 'scope' | 'read'>;
}

interface Refusal {
  state: 'stays';
  reason: string;
  /** It is examined again once it is drawn, once clients change session, or once this call has left the screen. */
  until?: 'drawn' | 'clients' | Call;
}

export type Verdict = { state: 'checking' } | Adoption | Refusal;

/** What a verdict depends on, apart from the job and single options. */
export interface Circumstances {
  adopt: boolean | 'all';
  /** See drawn.ts. */
  drawnIf: string | null;
}

/** The options that a verdict depends on, with the values that it saw. */
export type SeenSettings = ReadonlyMap<string, string | undefined>;

export interface JobState extends Circumstances {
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
  /** Why its last treatment failed, so that `adopt = "all"` does not try that again. */
  failure?: string;
  /** When statusd has run the job, apart from examining it. */
  runs: readonly number[];
  cpu: readonly { at: number; ms: number }[];
}

export type JobEvent =
  | ({ type: 'options'; options: readonly Option[] } & Circumstances)
  | { type: 'reload' | 'retry' | 'outdated' }
  | ({ type: 'decided'; at: number } & Pick<JobState, 'verdict' | 'examination' | 'settings'>)
  | { type: 'checked' | 'ran'; at: number }
  | { type: 'used-cpu'; at: number; ms: number }
  /** This treatment cannot give the job's text after all, or not for this call. */
  | { type: 'failed'; treatment: Treatment; reason: string; until?: Refusal['until'] }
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
  cpu: [],
  adopt: false,
  drawnIf: null,
};

/** For `status-interval`, a session's own value wins. An empty option counts as not set. */
export function settingIn(options: readonly Option[], name: string): string | undefined {
  if (name === 'status-interval') return options.findLast((one) => one.name === name)?.value;
  return globalValue(options, name) || undefined;
}

export const intervalSecsOf = (setting: string | undefined) =>
  Number(setting ?? DEFAULT_INTERVAL_SECS);

const newRound = (state: JobState, change: Partial<JobState>): JobState => ({
  ...state,
  ...change,
  round: state.round + 1,
});
const outdated = (state: JobState) => newRound(state, { isOutdated: true, failure: undefined });

function outdatedIfSettingsChanged(state: JobState): JobState {
  const hasChanged = [...state.settings].some(
    ([name, seen]) => settingIn(state.options, name) !== seen,
  );
  return hasChanged && !state.isOutdated ? outdated(state) : state;
}

function afterFailure(
  state: JobState,
  { treatment, reason, until }: JobEvent & { type: 'failed' },
): JobState {
  const { verdict, adopt } = state;
  const isSlowed = treatment.kind === 'slowed';
  // A slowed job keeps its stream, and so its first treatment, when it is examined again.
  const isCurrent =
    verdict.state === 'adopted' &&
    (verdict.treatment === treatment || (isSlowed && verdict.treatment.kind === 'slowed'));
  if (!isCurrent) return state;
  return adopt === 'all' && !isSlowed
    ? newRound(state, { isOutdated: true, failure: reason })
    : newRound(state, {
        verdict: { state: 'stays', reason: `handed back: ${reason}`, until },
      });
}

export function nextState(state: JobState, event: JobEvent): JobState {
  const { verdict } = state;
  switch (event.type) {
    case 'options': {
      const { options, adopt, drawnIf } = event;
      const next = { ...state, options, adopt, drawnIf };
      const isSame = adopt === state.adopt && drawnIf === state.drawnIf;
      return isSame ? outdatedIfSettingsChanged(next) : outdated(next);
    }
    case 'reload':
      // It may have changed the environment, on which a built-in does not depend.
      return verdict.state === 'adopted' && verdict.treatment.kind === 'built-in'
        ? state
        : outdated(state);
    case 'retry':
      if (verdict.state === 'stays') return outdated({ ...state, verdict: UNCHECKED.verdict });
      return verdict.state === 'adopted' && verdict.treatment.kind === 'slowed'
        ? outdated(state)
        : state;
    case 'outdated':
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
    case 'used-cpu':
      return state.isOutdated || state.runs.length === 0
        ? state
        : { ...state, cpu: [...state.cpu.slice(-MOST_RUNS), event] };
    case 'failed':
      return afterFailure(state, event);
    case 'error':
      return newRound(state, {
        verdict: { state: 'stays', reason: event.reason },
        isOutdated: false,
        examination: undefined,
      });
  }
}
