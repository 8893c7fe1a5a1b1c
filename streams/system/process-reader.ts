import { parseStat } from './process-stat';
import { hasProc, type System } from './system';

export interface ProcessFacts {
  words: string[];
  /** The leader of its terminal's foreground process group. */
  inFront: number;
  isInFront: boolean;
  /** Its standard input is a pipe or a socket, as when ssh carries a program's data. */
  isPiped: boolean;
  children: number[];
}

function fromProc({ kernel }: System, pid: number): ProcessFacts {
  const stat = kernel.read(`/proc/${pid}/stat`) ?? '';
  const { group, inFront } = parseStat(stat);
  const cmdline = Buffer.from(kernel.read(`/proc/${pid}/cmdline`, 8192) ?? '', 'latin1').toString();
  // A program in Go starts its children from any thread.
  const children = kernel
    .list(`/proc/${pid}/task`)
    .map((thread) => kernel.read(`/proc/${pid}/task/${thread}/children`) ?? '')
    .join(' ');
  return {
    words: cmdline.replace(/\0$/, '').split('\0'),
    inFront: Number(inFront),
    isInFront: group === inFront,
    isPiped: /^(pipe|socket):/.test(kernel.link(`/proc/${pid}/fd/0`) ?? ''),
    children: children.split(' ').filter(Boolean).map(Number),
  };
}

/** `ps` does not show where an argument ends, so each word is taken for one. */
async function fromPs(
  { processes }: System,
  signal: AbortSignal,
): Promise<(pid: number) => ProcessFacts> {
  const columns = ['pid', 'ppid', 'pgid', 'tpgid', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const table = await processes.output({
    file: 'ps',
    args: ['axww', ...columns],
    limit: Infinity,
    signal,
  });
  const rows = table.split('\n').map((row) => row.trim().split(/ +/));
  return (pid) => {
    const [, , group, inFront, ...words] = rows.find(([id]) => id === `${pid}`) ?? [];
    const children = rows.flatMap(([id, parent]) => (parent === `${pid}` ? Number(id) : []));
    return {
      words,
      inFront: Number(inFront),
      isInFront: group === inFront,
      isPiped: false,
      children,
    };
  };
}

/** Gives the facts of a process by its id. Without `/proc`, this runs `ps` once. */
export async function processReader(
  system: System,
  signal: AbortSignal,
): Promise<(pid: number) => ProcessFacts> {
  return hasProc(system.platform) ? (pid) => fromProc(system, pid) : fromPs(system, signal);
}
