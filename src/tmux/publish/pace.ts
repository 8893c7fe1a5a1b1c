import { map, of, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { Urgency } from '../../../streams/runtime/provider';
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

export const isPeriodic = ({ urgency }: { urgency: Urgency }) => urgency !== 'event';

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

/**
 * Emits whenever held options may be written: at the longest `status-interval` of any client. If all
 * have 0, tmux redraws only for an event, so it emits when a client comes or changes pane.
 */
export function paceOf(context$: Observable<RedrawContext>, clock: Clock): Observable<unknown> {
  return context$.pipe(
    map((context) => {
      if (!wouldRerunJobs(context)) return undefined;
      const drawing = context.clients.filter(({ control }) => !control);
      const seconds = Math.max(...drawing.map(({ statusInterval }) => statusInterval));
      return seconds || drawing.map(({ name, pane }) => `${name} ${pane}`).sort();
    }),
    distinctJson(),
    switchMap((pace) => (typeof pace === 'number' ? clock.every(pace * 1000) : of(undefined))),
  );
}
