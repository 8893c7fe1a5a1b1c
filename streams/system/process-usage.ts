import { hasProc, type System } from './system';

const TICKS_A_SECOND = 100;
const PAGE_BYTES = 4096;

export interface ProcessUsage {
  pid: number;
  parent: number;
  /** The leader of its process group, such as `cargo` for each `rustc`. */
  leader: number;
  name: string;
  /** Its CPU time; and the same with that of its children that have ended. */
  seconds: number;
  withChildren: number;
  residentBytes: number;
  /** In seconds since boot. */
  startedAt?: number;
}

export function parseProcStat(stat: string): ProcessUsage | undefined {
  const close = stat.lastIndexOf(')');
  if (close < 0) return undefined;
  const fields = stat
    .slice(close + 2)
    .split(' ')
    .map(Number);
  const field = (number: number) => fields[number - 3] ?? 0;
  const seconds = (field(14) + field(15)) / TICKS_A_SECOND;
  return {
    pid: Number.parseInt(stat),
    parent: field(4),
    leader: field(5),
    name: Buffer.from(stat.slice(stat.indexOf('(') + 1, close), 'latin1').toString(),
    seconds,
    withChildren: seconds + (field(16) + field(17)) / TICKS_A_SECOND,
    residentBytes: field(24) * PAGE_BYTES,
    startedAt: field(22) / TICKS_A_SECOND,
  };
}

/** A row of `ps`, whose time is such as `12:34.56`. */
export function parsePsRow(row: string): ProcessUsage {
  const [pid, parent, leader, kib, time = '', ...path] = row.trim().split(/ +/);
  const seconds = time.split(':').reduce((sum, one) => 60 * sum + Number(one), 0) || 0;
  return {
    pid: Number(pid),
    parent: Number(parent),
    leader: Number(leader),
    name: path.join(' ').split('/').at(-1) ?? '',
    seconds,
    withChildren: seconds,
    residentBytes: 1024 * Number(kib),
  };
}

export function readProcesses(kernel: System['kernel']): ProcessUsage[] {
  const pids = kernel.list('/proc').filter((name) => /^\d+$/.test(name));
  return pids.flatMap((pid) => parseProcStat(kernel.read(`/proc/${pid}/stat`) ?? '') ?? []);
}

export async function listProcesses(
  { platform, kernel, processes }: System,
  signal: AbortSignal,
): Promise<ProcessUsage[]> {
  if (hasProc(platform)) return readProcesses(kernel);
  const columns = ['pid', 'ppid', 'pgid', 'rss', 'time', 'comm'].flatMap((name) => [
    '-o',
    `${name}=`,
  ]);
  const table = await processes.output({
    file: 'ps',
    args: ['axww', ...columns],
    limit: Infinity,
    signal,
  });
  return table.split('\n').filter(Boolean).map(parsePsRow);
}
