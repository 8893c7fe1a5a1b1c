const LONGEST_WAIT_MS = 30_000;
/** tmux runs a job at most once a second. */
const LEAST_WAIT_MS = 1000;

/** A job that sleeps for just under an interval often misses tmux's next turn too. */
const MARGIN_MS = 100;

export interface LastRun {
  text: string;
  startedAt: number;
  endedAt: number;
  /** The time to leave between its start and the next. */
  waitMs: number;
  /** When the job has something to do, if that is known. */
  deadline?: number;
}

/** When the surroundings last changed. */
export interface Changes {
  /** The pane, its directory or its branch. The job then runs at once. */
  movedAt: number;
  networkAt: number;
}

const hasChangedSince = ({ startedAt }: LastRun, { movedAt, networkAt }: Changes) =>
  Math.max(movedAt, networkAt) > startedAt;

/** The wait doubles while the text stays the same. */
export function waitAfter(
  text: string,
  before: LastRun | undefined,
  changes: Changes,
  intervalMs: number,
): number {
  if (before?.text !== text || hasChangedSince(before, changes)) return intervalMs;
  return Math.max(intervalMs, Math.min(2 * before.waitMs, LONGEST_WAIT_MS));
}

export function nextRunAt(last: LastRun | undefined, changes: Changes, intervalMs: number): number {
  if (!last) return 0;
  const { startedAt, endedAt, waitMs, deadline = 0 } = last;
  if (changes.movedAt > startedAt) return startedAt + LEAST_WAIT_MS;
  if (intervalMs === 0) return Infinity;
  // tmux skips the turns that come while a job still runs.
  const earliest =
    startedAt + intervalMs * Math.ceil((endedAt - startedAt + MARGIN_MS) / intervalMs);
  const usual = hasChangedSince(last, changes) ? earliest : startedAt + waitMs;
  return Math.max(earliest, Math.min(usual, deadline > startedAt ? deadline : Infinity));
}
