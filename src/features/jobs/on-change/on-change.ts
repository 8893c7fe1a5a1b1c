import {
  auditTime,
  combineLatest,
  concat,
  defer,
  distinctUntilKeyChanged,
  EMPTY,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  startWith,
  repeat,
  switchMap,
  take,
  takeWhile,
  timeout,
  type Observable,
} from 'rxjs';
import { abortable } from '../../../../streams/operators/abortable';
import { shared } from '../../../../streams/operators/shared';
import { whenDue } from '../../../../streams/operators/when-due';
import { RecentMap } from '../../../../streams/runtime/recent-map';
import { WrongGuess, type Call, type JobText, type Tools, type Treatment } from '../job';
import { pollMsOf, type Input, type InputState } from './input';
import { REDRAWS } from './tmux-input';

/** In case an input was missed. That usually shows early, so the first check comes soon. */
const RECHECK_MS = { first: 10_000, later: 300_000 };
/** How long an input gets, beyond its poll, to report a change that the job has already shown. */
const SIGNAL_MS = 3000;
/** One checkout changes several files. */
const SETTLE_MS = 30;
/** The least time between two runs, even for a branch switch. */
const URGENT_MS = 200;
const MOST_RESULTS = 200;

/** The state of all of a job's inputs. */
interface State {
  all: string;
  urgent: string;
}

interface Result {
  state: State;
  text: string;
  startedAt: number;
}

export interface OnChange {
  /** Asked before each run, since a changed input can change what the others are. Throws `HandBack`. */
  inputsOf: (call: Call, tools: Tools) => Promise<readonly Input[]>;
  reason: string;
  keys?: readonly string[];
  /** For a script whose inputs are known, and not read from it. */
  recheckMs?: number;
  inPane?: boolean;
  /** Turns the job's line into the text to publish, or throws `HandBack`. */
  draw: (line: string) => string;
}

const idOf = (inputs: readonly Input[]) => inputs.map(({ id }) => id).join();

export function reasonFor(inputs: readonly Input[]): string {
  const changes = [...new Set(inputs.map(({ about }) => about))].join(' or ');
  return changes ? `runs when ${changes}` : 'runs only when its command changes';
}

function followInputs(inputs: readonly Input[], call: Call, tools: Tools): Observable<State> {
  const all = inputs.length > 0 && !tools.intervalMs ? [...inputs, REDRAWS] : inputs;
  return combineLatest([
    NEVER.pipe(startWith<InputState>({ value: 0 })),
    ...all.map((input) => input.follow(call, tools)),
  ]).pipe(
    auditTime(SETTLE_MS, tools.runtime.system.clock.scheduler),
    map((states) => ({
      all: JSON.stringify([idOf(inputs), states]),
      urgent: JSON.stringify(states.map(({ urgent }) => urgent).filter(Boolean)),
    })),
    distinctUntilKeyChanged('all'),
  );
}

/**
 * Runs the user's own command, once for all clients, after one of its inputs has changed. Like
 * tmux, it leaves `status-interval` between two runs, unless the job has just come on screen.
 */
export function onChange({ inputsOf, reason, keys, recheckMs, inPane, draw }: OnChange): Treatment {
  const results = new RecentMap<string, Result>(MOST_RESULTS);
  let rechecks = 0;
  let checked: Result | undefined;

  async function run(call: Call, tools: Tools, state: State, signal?: AbortSignal) {
    const startedAt = tools.runtime.system.clock.now();
    const text = draw(await tools.run(call, { signal, inPane }));
    results.set(call.key, { state, text, startedAt });
    return text;
  }

  function whileShown(
    call: Call,
    tools: Tools,
    inputs: readonly Input[],
  ): Observable<JobText | undefined> {
    const { runtime, intervalMs } = tools;
    const { clock } = runtime.system;
    const { scheduler } = clock;
    /** The last result, if it went out of date while the job was not on screen. */
    let missed: Result | undefined;
    const states$ = followInputs(inputs, call, tools).pipe(
      map((state, index) => {
        const last = results.get(call.key);
        if (index === 0 && last !== checked && last?.state.all !== state.all) missed = last;
        return state;
      }),
      shared(),
    );
    const isUrgent = (state: State, last?: Result) =>
      !last || last === missed || last.state.urgent !== state.urgent;

    function dueAt(state: State): number {
      const last = results.get(call.key);
      if (!last) return 0;
      const recheck = recheckMs ?? (rechecks > 0 ? RECHECK_MS.later : RECHECK_MS.first);
      const usual = Math.max(intervalMs || Infinity, last.state.all === state.all ? recheck : 0);
      return (
        last.startedAt + (last.state.all !== state.all && isUrgent(state, last) ? URGENT_MS : usual)
      );
    }

    /** Undefined if the inputs are no longer those that are followed. */
    async function turn(state: State, signal: AbortSignal) {
      if (idOf(await inputsOf(call, tools)) !== idOf(inputs)) return undefined;
      const last = results.get(call.key);
      const isRecheck = last?.state.all === state.all;
      const text = await run(call, tools, state, signal);
      rechecks += Number(isRecheck);
      const urgency = !isRecheck && isUrgent(state, last) ? 'event' : 'timer';
      return {
        state,
        shown: { text, cause: 'job', urgency } as const,
        isSurprise: isRecheck && text !== last.text,
      };
    }

    /** Fails unless an input soon explains a text that has changed. */
    function explanationFor({ all }: State): Observable<never> {
      runtime.refresh(inputs.flatMap(({ provider }) => provider ?? []));
      const fail = () => {
        throw new WrongGuess('its text changed with no change that statusd could see');
      };
      return states$.pipe(
        filter((state) => state.all !== all),
        take(1),
        timeout({ first: pollMsOf(tools) + SIGNAL_MS, with: fail, scheduler }),
        ignoreElements(),
      );
    }

    return states$.pipe(
      whenDue(dueAt, (state) => abortable((signal) => turn(state, signal)), scheduler),
      mergeMap((done) =>
        merge(of(done?.shown), done?.isSurprise ? explanationFor(done.state) : EMPTY),
      ),
    );
  }

  function follow(call: Call, tools: Tools, visible$: Observable<boolean>): Observable<JobText> {
    const running$ = defer(() => inputsOf(call, tools)).pipe(
      switchMap((inputs) => whileShown(call, tools, inputs)),
      takeWhile((shown) => shown !== undefined),
      repeat(),
    );
    const known = results.get(call.key);
    return concat(
      known ? of({ text: known.text, cause: 'job' }) : EMPTY,
      visible$.pipe(switchMap((isVisible) => (isVisible ? running$ : EMPTY))),
    );
  }

  return {
    kind: 'on-change',
    reason,
    keys,
    async check(call, tools) {
      const inputs = await inputsOf(call, tools);
      await run(call, tools, await firstValueFrom(followInputs(inputs, call, tools)));
      checked = results.get(call.key);
    },
    text: follow,
  };
}
