import { map, share, type Observable } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';
import { LOOK_MS, rowFormat, rowsOf, type Pulse, type Send } from './connection';
import { askOnEach } from './requery';

export const READ_PULSE = [
  'display-message',
  '-p',
  rowFormat(
    'pulse',
    '#{S:#{session_attached}.}',
    '#{S:#{?session_attached,#{session_activity}#{window_activity},}}',
  ),
];

export function pulseIn(lines: readonly string[]): Pulse {
  const [[clients = '', stamps = ''] = []] = rowsOf('pulse', lines);
  return { clients, stamps };
}

/** One short question, shared by all who would otherwise ask a long one on each tick. */
export function followPulse(send: Send, clock: Clock): Observable<Pulse> {
  return askOnEach(clock.everyFromNow(LOOK_MS), () => send([READ_PULSE])).pipe(
    map((replies) => pulseIn(replies.flat())),
    share(),
  );
}
