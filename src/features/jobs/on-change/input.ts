import { exhaustMap, startWith, type Observable } from 'rxjs';
import type { System } from '../../../../streams/system/system';
import type { Call, Tools } from '../job';

export interface InputState {
  /** Differs after a change. */
  value: unknown;
  /** A change of this part shows at once, as a branch switch does. */
  urgent?: unknown;
}

/** Something that a job's output depends on. Following it starts no process. */
export interface Input {
  /** The same for two inputs that watch the same thing. */
  id: string;
  /** Completes "runs when …". */
  about: string;
  /** The provider behind it, if there is one. */
  provider?: string;
  /** Emits its state now, and when that may have changed. */
  follow(call: Call, tools: Tools): Observable<InputState>;
  /** Gives it as a job that only prints it would. Undefined while only the job can tell. */
  print?(tools: Tools): Promise<Buffer | undefined>;
}

/** With a `status-interval` of 0, inputs are polled as often as with tmux's default. */
const DEFAULT_INTERVAL_MS = 15_000;

export const pollMsOf = ({ intervalMs }: Tools) => intervalMs || DEFAULT_INTERVAL_MS;

export function polled(
  tools: Tools,
  read: (system: System) => unknown,
  ms = pollMsOf(tools),
): Observable<InputState> {
  const { system } = tools.runtime;
  return system.clock.everyFromNow(ms).pipe(
    startWith(undefined),
    exhaustMap(async () => ({ value: await read(system) })),
  );
}
