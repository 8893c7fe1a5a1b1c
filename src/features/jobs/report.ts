import { sum } from '../../../streams/text/numbers';
import type { FollowedJob } from './edits';
import { intervalSecsOf, settingIn } from './life-cycle';
import { savesSessions } from './slowed/slowed';

const COUNTED_MINUTES = 10;

/** One row of `statusd jobs`. */
export interface JobReport {
  command: string;
  treatment: 'built-in' | 'on-change' | 'slowed' | 'tmux' | 'checking';
  reason: string;
  /** For a job that stays with tmux: what could replace it. */
  replacement?: string;
  /** Estimates, from the number of programs in its command and scripts. */
  processes_before: number;
  processes_now: number;
  /** For an adopted job: how often statusd has run it in the last ten minutes, and the CPU time that took. */
  runs: number | null;
  cpu_ms: number | null;
}

const REPLACEMENTS: [RegExp, string][] = [
  [/\bping\b|online/, '#{@network_online}'],
  [/\b(curl|wget)\b/, 'an [http] source'],
  [/mem-cpu-load/, '#{@memory} #{@cpu} #{@load}'],
  [/\b(gh|hub|glab) /, '#{@ci} or #{@pr}'],
  [/\bgit\b/, '#{@git}'],
  [/batt/i, '#{@battery}'],
  [/\b(top|mpstat|iostat|vmstat)\b|cpu/i, '#{@cpu} or #{@memory}'],
  [/speed|bandwidth|net\/dev/, '#{@network}'],
  [/\buptime\b/, '#{@uptime} or #{@load}'],
];

function replacementFor({ job, examination }: FollowedJob): string | undefined {
  if (savesSessions(job.command)) return undefined;
  const text = [job.command, ...(examination?.dependencies.calls ?? [])].join(' ');
  return (
    REPLACEMENTS.find(([pattern]) => pattern.test(text))?.[1] ??
    'a [script] section, which runs once for all clients'
  );
}

export function reportOn(
  followed: FollowedJob,
  isOn: boolean,
  clients: number,
  now: number,
): JobReport {
  const { job, verdict, examination, options, runs, cpu } = followed;
  const intervalSecs = intervalSecsOf(settingIn(options, 'status-interval'));
  const perRun = 1 + (examination?.dependencies.calls.length ?? 0);
  const round = (count: number) => Number(count.toFixed(1));
  const before = round(intervalSecs > 0 ? (perRun * Math.max(1, clients) * 60) / intervalSecs : 0);
  const stays = {
    command: job.command,
    treatment: 'tmux' as const,
    reason: 'adopt is off',
    processes_before: before,
    processes_now: before,
    runs: null,
    cpu_ms: null,
  };
  if (!isOn) return stays;
  if (verdict.state === 'checking') return { ...stays, treatment: 'checking', reason: '' };
  if (verdict.state === 'stays') {
    return { ...stays, reason: verdict.reason, replacement: replacementFor(followed) };
  }
  const isRecent = (at: number) => now - at < COUNTED_MINUTES * 60_000;
  const recent = runs.filter(isRecent);
  const { kind, reason } = verdict.treatment;
  return {
    ...stays,
    treatment: kind,
    reason,
    processes_now: round((perRun * recent.length) / COUNTED_MINUTES),
    runs: recent.length,
    cpu_ms: cpu.length > 0 ? sum(cpu.map(({ at, ms }) => (isRecent(at) ? ms : 0))) : null,
  };
}
