import type { FollowedJob } from './edits';
import { intervalSecsOf, settingIn } from './life-cycle';

/** statusd's own runs are averaged over this time. */
const COUNTED_MINUTES = 10;

/** One row of `statusd jobs`. */
export interface JobReport {
  command: string;
  treatment: 'built-in' | 'on-change' | 'tmux' | 'checking';
  reason: string;
  /** For a job that stays with tmux: what could replace it. */
  replacement?: string;
  /** Estimates, from the number of programs in its command and scripts. */
  processes_before: number;
  processes_now: number;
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
  if (job.command.includes('continuum_save')) return undefined;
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
  const { job, verdict, examination, options, runs } = followed;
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
  };
  if (!isOn) return stays;
  if (verdict.state === 'checking') return { ...stays, treatment: 'checking', reason: '' };
  if (verdict.state === 'stays') {
    return { ...stays, reason: verdict.reason, replacement: replacementFor(followed) };
  }
  const recent = runs.filter((at) => now - at < COUNTED_MINUTES * 60_000);
  const { kind, reason } = verdict.treatment;
  return {
    ...stays,
    treatment: kind,
    reason,
    processes_now: round((perRun * recent.length) / COUNTED_MINUTES),
  };
}
