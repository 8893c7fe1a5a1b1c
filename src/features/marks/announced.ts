import { agentMark, isResult, type Mark, type State } from '../../../streams/runtime/marks';
import { commandMark } from './command-mark';
import type { PaneReading } from './readings';
import { isBusy, type TitleMatch } from './titles';

/** A shell script may report progress, but so may a program that was killed before any reading. */
const SHELL_PROGRESS_MS = 15_000;
const SHELL = /^-?(ba|da|z|k|fi|a|t?c)?sh$/;
const PROGRESS_STATES: Record<string, State> = { error: 'failed', paused: 'waiting' };

export type Announcement = Omit<Mark, 'at'>;

/** One progress report. tmux keeps it after its program has ended. */
interface Report {
  text: string;
  since: number;
  /** It was first seen with something other than a shell in the foreground. */
  hasProgram: boolean;
  isOver: boolean;
}

/** What is remembered of a pane from one reading to the next. */
export interface Tracked {
  title?: TitleMatch;
  report?: Report;
  finishedAt?: number;
  /** The foreground command while the shell said that one was running. */
  running?: string;
  /** The `working` or `waiting` state that the pane is in. */
  ongoing?: Announcement;
  /** A result that has come with this reading. */
  result?: Announcement;
}

function nextReport(
  before: Report | undefined,
  { progress, command }: PaneReading,
  now: number,
): Report | undefined {
  if (!progress) return undefined;
  const text = `${progress.state} ${progress.percent}`;
  const isShell = SHELL.test(command);
  const since = before?.text === text ? before.since : now;
  if (before?.isOver && before.text === text) return before;
  const hasProgram = !isShell || (before !== undefined && before.hasProgram && !before.isOver);
  return {
    text,
    since,
    hasProgram,
    isOver: isShell && (hasProgram || now - since > SHELL_PROGRESS_MS),
  };
}

function progressMark({ progress, command }: PaneReading): Announcement | undefined {
  if (!progress) return undefined;
  const percent = progress.state === 'indeterminate' ? undefined : progress.percent;
  const words = [!SHELL.test(command) && command, percent !== undefined && `${percent}%`];
  return {
    state: PROGRESS_STATES[progress.state] ?? 'working',
    text: words.filter(Boolean).join(' '),
    progress: percent,
  };
}

function titleMark(title: TitleMatch | undefined, hasRung: boolean): Announcement | undefined {
  if (!title) return undefined;
  const state = hasRung && title.ringsWhenDone && !isBusy(title) ? 'done' : title.state;
  if (state === 'idle') return undefined;
  return title.agent ? agentMark(state, title.agent) : { state, text: title.program };
}

/** What a pane's title, progress report and command events say, given what they said before. */
export function track(
  before: Tracked | undefined,
  reading: PaneReading,
  title: TitleMatch | undefined,
  { now, longerThan, hasRung }: { now: number; longerThan: number; hasRung: boolean },
): Tracked {
  const { finished } = reading;
  const report = nextReport(before?.report, reading, now);
  const byTitle = titleMark(title, hasRung);
  const byProgress = progressMark(reading);

  // A program that starts out ready has finished nothing.
  const wasBusy = isBusy(before?.title) && before?.title?.program === title?.program;
  const isNewError =
    before && byProgress?.state === 'failed' && !before.report?.text.startsWith('error');
  const isLong =
    before && finished && finished.at !== before.finishedAt && 1000 * finished.seconds > longerThan;
  const results = [
    isNewError && byProgress,
    wasBusy && byTitle,
    isLong &&
      commandMark({
        status: finished.status,
        ms: 1000 * finished.seconds,
        name: before.running ?? '',
      }),
  ];
  const ongoing = [
    byTitle && { ...byTitle, progress: report?.isOver ? undefined : byProgress?.progress },
    !report?.isOver && byProgress,
  ];
  return {
    title,
    report,
    finishedAt: finished?.at,
    running: reading.isRunning && !SHELL.test(reading.command) ? reading.command : undefined,
    ongoing: ongoing.find((mark) => mark && !isResult(mark)) || undefined,
    result: results.find((mark) => mark && isResult(mark)) || undefined,
  };
}
