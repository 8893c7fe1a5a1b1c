import { readFileSync, readlinkSync } from 'node:fs';
import { combineLatest, Observable, type Subscription } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';
import { attempt } from '../../../streams/system/errors';
import { parseStat } from '../../../streams/system/process-stat';
import { POLL_MS, type Client } from '../link/connection';
import type { Pane } from './panes';

/** A client counts as typing for this long after a key press. */
const TYPING_FOR_MS = 15_000;

export interface Foreground {
  pid: number;
  path: string;
}

/** A pane's foreground process, found as tmux finds it. Undefined where `/proc` does not tell. */
export function readForeground(panePid: number): Foreground | undefined {
  return attempt(() => {
    const stat = readFileSync(`/proc/${panePid}/stat`, 'utf8');
    const pid = Number(parseStat(stat).inFront);
    return { pid, path: readlinkSync(`/proc/${pid}/cwd`) };
  });
}

/**
 * Emits halfway between two polls if a pane that someone is typing in may have a new directory or
 * command. Reading `/proc` costs much less than asking tmux.
 */
export function changesWhileTyping(
  clients$: Observable<readonly Client[]>,
  panes$: Observable<readonly Pane[]>,
  clock: Clock,
  read = readForeground,
): Observable<unknown> {
  return new Observable((subscriber) => {
    let latest: [readonly Client[], readonly Pane[]] = [[], []];
    let foregrounds = new Map<string, number | undefined>();
    let timer: Subscription | undefined;

    function typedIn(): Pane[] {
      const [clients, panes] = latest;
      const since = (clock.now() - TYPING_FOR_MS) / 1000;
      return clients.flatMap(
        ({ pane, activity }) => (activity > since && panes.find(({ id }) => id === pane)) || [],
      );
    }

    function check() {
      if (clock.now() % POLL_MS < POLL_MS / 2) return;
      const [panes, before] = [typedIn(), foregrounds];
      foregrounds = new Map();
      const changed = panes.filter(({ id, pid, path }) => {
        const now = read(pid);
        foregrounds.set(id, now?.pid);
        return now?.path !== path || now.pid !== before.get(id);
      });
      if (changed.length > 0) subscriber.next(undefined);
      if (panes.length === 0) timer?.unsubscribe();
    }

    subscriber.add(() => timer?.unsubscribe());
    return combineLatest([clients$, panes$]).subscribe({
      error: (error: unknown) => subscriber.error(error),
      next(both) {
        latest = both;
        if ((timer && !timer.closed) || typedIn().length === 0) return;
        timer = clock.everyFromNow(POLL_MS / 2).subscribe(check);
      },
    });
  });
}
