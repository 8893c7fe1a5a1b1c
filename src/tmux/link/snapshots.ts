import { defer, filter, merge, Observable, Subject, tap } from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import type { Clock } from '../../../streams/system/clock';
import { POLL_MS, type Send, type Snapshot, type Snapshots } from './connection';
import { LIST_CLIENTS, parseClients } from './clients';
import { prepared } from './quote';
import { expandAll, expansionsIn, requery } from './requery';

/** Unlike `list-clients` from tmux 3.7, `session_attached_list` also names a locked client. */
const SESSIONS = '#{S:#{session_id} #{?session_last_attached,1,0} #{session_attached_list}\t}';

/** Changes with any key press, any output on screen, and any client that comes or goes. */
const ACTIVITY =
  '#{S:#{session_attached_list}#{?session_attached,#{session_activity}#{window_activity},}.}';
const ASK_ACTIVITY = [prepared(expandAll([ACTIVITY]))];

/** After 16 s with no activity, only every fifth poll asks for more than `ACTIVITY`. */
const IDLE = { afterTicks: 8, ticksPerFullPoll: 5 };

interface Watch {
  format: string;
  isUrgent: boolean;
  onValue: (value: string | undefined) => void;
}

function commandsFor(watches: readonly Watch[]) {
  const formats = [ACTIVITY, SESSIONS, ...watches.map(({ format }) => format)];
  return { watches, commands: [LIST_CLIENTS, expandAll(formats)].map(prepared) };
}

function parse(clientLines: string, sessions: string): Snapshot {
  return {
    ...parseClients(clientLines.split('\n')),
    sessions: sessions
      .split('\t')
      .slice(0, -1)
      .map((row) => {
        const [id = '', wasAttached, names = ''] = row.split(' ');
        return { id, wasAttached: wasAttached === '1', attached: names.split(',').filter(Boolean) };
      }),
  };
}

/**
 * The only periodic query to tmux. It is sent as a tick begins, so it shares a batch with the
 * tick's writes, and everything that depends on polling is derived from its answer.
 */
export function createSnapshots(
  send: Send,
  changed$: Observable<unknown>,
  clock: Clock,
): Snapshots {
  const due$ = new Subject<void>();
  let pollCommands = commandsFor([]);
  let idleTicks = 0;

  function poll() {
    idleTicks = 0;
    due$.next();
  }

  function follow(): Observable<Snapshot | undefined> {
    let lastActivity: string | undefined;
    let lastAnswer: string | undefined;
    return requery(merge(due$, changed$.pipe(tap(() => (idleTicks = 0)))), async () => {
      const isIdle =
        idleTicks > IDLE.afterTicks && !pollCommands.watches.some(({ isUrgent }) => isUrgent);
      if (isIdle && idleTicks % IDLE.ticksPerFullPoll !== 0) {
        const [, activity] = expansionsIn(await send(ASK_ACTIVITY));
        if (activity === lastActivity) return undefined;
      }
      const { commands, watches } = pollCommands;
      const [clientLines = '', activity, sessions = '', ...values] = expansionsIn(
        await send(commands),
      );
      if (activity !== lastActivity) idleTicks = 0;
      lastActivity = activity;
      watches.forEach(({ onValue }, i) => onValue(values[i]));
      const answer = clientLines + sessions;
      if (isIdle && idleTicks > 0 && answer === lastAnswer) return undefined;
      lastAnswer = answer;
      return parse(clientLines, sessions);
    });
  }

  return {
    latest$: defer(follow).pipe(filter(Boolean), shared()),
    poll,
    polling$: new Observable(() =>
      clock.everyFromNow(POLL_MS).subscribe(() => {
        idleTicks++;
        due$.next();
      }),
    ),
    watch: (format, isUrgent = false) =>
      new Observable((subscriber) => {
        const watch: Watch = { format, isUrgent, onValue: (value) => subscriber.next(value) };
        pollCommands = commandsFor([...pollCommands.watches, watch]);
        return () =>
          (pollCommands = commandsFor(pollCommands.watches.filter((other) => other !== watch)));
      }),
  };
}
