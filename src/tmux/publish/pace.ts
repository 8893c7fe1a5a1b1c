import { EMPTY, map, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { Clock } from '../../../streams/system/clock';
import type { Option } from '../demand/options';
import { onlyIf, type Command } from '../link/quote';
import type { RedrawContext } from './redraw';

/*
 * tmux reruns every `#()` job on each redraw, and every option write causes a redraw. So while the
 * formats have jobs, periodic options are written only once per `status-interval`.
 *
 * That write also sets `status-interval` to its present value, which restarts tmux's timer. From
 * then on tmux's own redraw and ours fall in the same second, and tmux runs a job once a second at most.
 */

/** Causes of a change that come from time passing, and not from an event. */
export const isPeriodic = ({ cause }: { cause: string }) =>
  ['tick', 'clock', 'line'].includes(cause);

/** Whether a redraw would rerun a job. */
export const wouldRerunJobs = ({ clients, hasJobs }: RedrawContext) =>
  hasJobs && clients.some(({ control }) => !control);

/** Does nothing if the user has changed the interval since it was read. */
export function restartTimer(interval: Option | undefined): Command[] {
  if (!interval) return [];
  const { name, scope, value } = interval;
  const isUnchanged = `#{m:*.${value}.*,.#{S:#{${name}}.}}`;
  return [onlyIf(isUnchanged, ['set-option', '-q', ...scope, name, value])];
}

/** Emits whenever held options may be written. With `status-interval 0`, that is never. */
export function paceOf(context$: Observable<RedrawContext>, clock: Clock): Observable<unknown> {
  return context$.pipe(
    map((context) => {
      const intervals = context.clients.flatMap((one) => (one.control ? [] : one.statusInterval));
      return wouldRerunJobs(context) && !intervals.includes(0) ? Math.max(...intervals) : 0;
    }),
    distinctJson(),
    switchMap((seconds) => (seconds > 0 ? clock.every(seconds * 1000) : EMPTY)),
  );
}
