import {
  auditTime,
  concat,
  defer,
  distinctUntilChanged,
  EMPTY,
  firstValueFrom,
  ignoreElements,
  map,
  of,
  repeat,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { abortable } from '../../../../streams/operators/abortable';
import { throttle } from '../../../../streams/operators/throttle';
import { RecentMap } from '../../../../streams/runtime/recent-map';
import { WrongGuess, type Call, type JobText, type Tools, type Treatment } from '../job';
import { followInputs, type Input } from './inputs';
import { TICK } from '../../../../streams/runtime/poll';

/** A wrong guess usually shows early, so the first check comes soon. */
const RECHECK_MS = { first: 10_000, later: 300_000 };
/** How long an input gets to report a change that the job has already shown. */
const SIGNAL_MS = 3000;
/** One checkout changes several of git's values. */
const SETTLE_MS = 30;
/** This many changes rerun the job at once. After that it runs no more often than it did in tmux. */
const BURST = 10;
const MOST_RESULTS = 200;
const RAN = { cause: 'job' };

interface Result {
  inputs: string;
  text: string;
  at: number;
}

export interface OnChange {
  inputs: readonly Input[];
  keys?: readonly string[];
  reason?: string;
  /** For a script whose inputs are known, and not guessed. */
  recheckMs?: number;
  /** Turns the job's line into the text to publish, or throws `HandBack`. */
  draw: (line: string) => string;
}

/** Runs the user's own command, once for all clients, whenever one of its inputs changes. */
export function onChange({ inputs, keys, reason, recheckMs, draw }: OnChange): Treatment {
  const results = new RecentMap<string, Result>(MOST_RESULTS);
  const origin = inputs.length > 0 && inputs.every(({ isPeriodic }) => isPeriodic) ? TICK : RAN;
  const providers = inputs.flatMap(({ provider }) => provider ?? []);
  let rechecks = 0;

  async function run(call: Call, tools: Tools, state: string, signal?: AbortSignal) {
    const text = draw(await tools.run(call, { signal }));
    results.set(call.key, { inputs: state, text, at: tools.runtime.system.clock.now() });
    return text;
  }

  function follow(call: Call, tools: Tools, visible$: Observable<boolean>): Observable<JobText> {
    const { runtime } = tools;
    const { clock } = runtime.system;
    const { scheduler } = clock;
    let latest: string | undefined;

    /** Shows the new text, and fails unless an input explains it. */
    const afterSurprise = (state: string, text: string) =>
      concat(
        of(text),
        defer(() => (runtime.refresh(providers), timer(SIGNAL_MS, scheduler))).pipe(
          tap(() => {
            if (latest === state) {
              throw new WrongGuess('its text changed with no change that statusd could see');
            }
          }),
          ignoreElements(),
        ),
      );
    const recheck = (state: string) =>
      defer(() => {
        const { at = 0, text } = results.get(call.key) ?? {};
        const wait = recheckMs ?? (rechecks > 0 ? RECHECK_MS.later : RECHECK_MS.first);
        return timer(
          Math.max(0, at + Math.max(wait, tools.intervalMs) - clock.now()),
          scheduler,
        ).pipe(
          switchMap(() => (rechecks++, abortable((signal) => run(call, tools, state, signal)))),
          switchMap((now) => (now === text ? EMPTY : afterSurprise(state, now))),
        );
      });
    const texts = (state: string) => {
      const known = results.get(call.key);
      const first$ =
        known?.inputs === state
          ? of(known.text)
          : abortable((signal) => run(call, tools, state, signal));
      return concat(first$, recheck(state).pipe(repeat()));
    };
    const running$ = followInputs(inputs, call, runtime).pipe(
      tap((state) => (latest = state)),
      auditTime(SETTLE_MS, scheduler),
      distinctUntilChanged(),
      throttle(tools.intervalMs, scheduler, BURST),
      switchMap(texts),
    );
    const known = results.get(call.key);
    return concat(
      known ? of({ text: known.text, ...RAN }) : EMPTY,
      visible$.pipe(
        switchMap((isVisible) => (isVisible ? running$ : EMPTY)),
        map((text, index) => ({ text, ...(index > 0 ? origin : RAN) })),
      ),
    );
  }

  const changes = [...new Set(inputs.map(({ about }) => about))].join(' or ');
  return {
    kind: 'on-change',
    reason: reason ?? (changes ? `runs when ${changes}` : 'runs only when its command changes'),
    keys,
    async check(call, tools) {
      const state = await firstValueFrom(followInputs(inputs, call, tools.runtime));
      await run(call, tools, state);
    },
    text: follow,
  };
}
