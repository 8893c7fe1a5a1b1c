import {
  concat,
  defer,
  firstValueFrom,
  ignoreElements,
  map,
  of,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { whenDue } from '../../../../streams/operators/when-due';
import { START_DIRECTORY } from '../calls';
import { HandBack, type Call, type JobText, type Tools, type Treatment } from '../job';
import { expandableText } from '../tmux-text';
import { followChanges } from './changes';
import { nextRunAt, waitAfter, type Changes, type LastRun } from './pace';

const CONTINUUM = {
  job: /continuum_save/,
  format: '#{@continuum-save-last-timestamp} #{@continuum-save-interval}',
  usualMinutes: '15',
};

/** How long tmux's own run of the job gets to end. */
const ENDING = { tries: 16, pauseMs: 500 };

export const savesSessions = (command: string) => CONTINUUM.job.test(command);

/** tmux-continuum saves in its first run after this time. */
async function deadlineOf({ command }: Call, { expand }: Tools): Promise<number | undefined> {
  if (!savesSessions(command)) return undefined;
  const [savedAt, minutes] = (await expand(CONTINUUM.format)).split(' ');
  return 1000 * (Number(savedAt) + 60 * Number(minutes || CONTINUUM.usualMinutes));
}

function follow(call: Call, tools: Tools, visible$: Observable<boolean>): Observable<JobText> {
  const { intervalMs, runtime } = tools;
  const { clock } = runtime.system;
  let last: LastRun | undefined;

  function run(changes: Changes): Observable<JobText> {
    const startedAt = clock.now();
    const urgency = !last || changes.movedAt > last.startedAt ? 'event' : 'timer';
    let text = '';
    async function remember() {
      const waitMs = waitAfter(text, last, changes, intervalMs);
      last = {
        text,
        startedAt,
        endedAt: clock.now(),
        waitMs,
        deadline: await deadlineOf(call, tools),
      };
    }
    return concat(
      tools.start(call).pipe(
        tap((line) => (text = line)),
        map((line) => ({ text: expandableText(line), cause: 'job', urgency }) as const),
      ),
      defer(remember).pipe(ignoreElements()),
    );
  }

  // A run goes on when the job is hidden, since it may be in the middle of a side effect.
  return visible$.pipe(
    switchMap((isVisible) => (isVisible ? followChanges(call, tools) : of(undefined))),
    whenDue(
      (changes) => (changes ? nextRunAt(last, changes, intervalMs) : Infinity),
      (changes) => (changes ? run(changes) : of()),
      clock.scheduler,
    ),
  );
}

/** The ids of the processes that tmux is running for this command. */
async function copiesInTmux({ command }: Call, { screen }: Tools): Promise<string[]> {
  const [lines = []] = await screen.connection.send([['show-messages', '-J']]).catch(() => []);
  return lines.flatMap((line) =>
    line.includes(`: ${command} [fd=`) ? (/pid=(\d+), [^,]*$/.exec(line)?.[1] ?? []) : [],
  );
}

/** tmux does not end a job that is no longer drawn, so one that keeps running would then run twice. */
async function check(call: Call, tools: Tools): Promise<void> {
  const { scheduler } = tools.runtime.system.clock;
  let copies = await copiesInTmux(call, tools);
  for (let tries = 0; copies.length > 0; tries++) {
    if (tries === ENDING.tries) {
      throw new HandBack(
        `its run under tmux has not ended after ${(tries * ENDING.pauseMs) / 1000} s`,
      );
    }
    await firstValueFrom(timer(ENDING.pauseMs, scheduler));
    const now = await copiesInTmux(call, tools);
    copies = copies.filter((pid) => now.includes(pid));
  }
}

/** For any job: runs it once for all clients, and less often while its text stays the same. */
export function slowed(why: string): Treatment {
  return {
    kind: 'slowed',
    reason: why,
    keys: [START_DIRECTORY],
    isExpanded: true,
    check,
    text: follow,
  };
}
