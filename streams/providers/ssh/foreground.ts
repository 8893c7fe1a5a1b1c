import { basename } from 'node:path';
import { hasProc, type System } from '../../system/system';
import { destinationOf, type Destination } from './destination';

/** The ssh that one of these starts is the user's. That of git, scp or rsync is not. */
export const WRAPPER =
  /^-?((ba|da|z|k|fi|a)?sh|sudo|doas|env|sshpass|timeout|caffeinate|kitten|tsh)$/;
const MOST_VISITED = 50;

interface Process {
  words: string[];
  /** In the foreground of its terminal. */
  isInFront: boolean;
  children: number[];
}

function fromProc({ kernel }: System, pid: number): Process {
  const stat = kernel.read(`/proc/${pid}/stat`) ?? '';
  const [, , group, , , inFront] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const cmdline = Buffer.from(kernel.read(`/proc/${pid}/cmdline`, 8192) ?? '', 'latin1').toString();
  const children = kernel.read(`/proc/${pid}/task/${pid}/children`) ?? '';
  return {
    words: cmdline.replace(/\0$/, '').split('\0'),
    isInFront: group === inFront,
    children: children.split(' ').filter(Boolean).map(Number),
  };
}

/** `ps` does not show where an argument ends, so each word is taken for one. */
async function fromPs(
  { processes }: System,
  signal: AbortSignal,
): Promise<(pid: number) => Process> {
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
    return { words, isInFront: group === inFront, children };
  };
}

/** Looks from a pane's first process down through shells and wrappers. */
export async function findDestination(
  system: System,
  pid: number,
  signal: AbortSignal,
): Promise<Destination | undefined> {
  const read = hasProc(system.platform)
    ? (id: number) => fromProc(system, id)
    : await fromPs(system, signal);
  const queue = [pid];
  for (const id of queue) {
    const { words, isInFront, children } = read(id);
    const found = isInFront && destinationOf(words);
    if (found) return found;
    if (WRAPPER.test(basename(words[0] ?? ''))) {
      queue.push(...children.slice(0, MOST_VISITED - queue.length));
    }
  }
  return undefined;
}
