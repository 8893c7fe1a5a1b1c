import { basename } from 'node:path';
import { hasProc, type System } from '../../system/system';
import { destinationOf, type Destination } from './destination';

/** Shells, interpreters and other programs that start ssh for the user to type in. */
export const WRAPPER =
  /^-?((ba|da|z|k|fi|a)?sh|(python|ruby|perl)[\d.]*|node|sudo|doas|env|sshpass|timeout|caffeinate|kitten|tsh|gcloud|aws|aws-vault|az|gh|vagrant|tailscale|cloudflared|limactl|minikube|doctl|make|just)$/i;
const SHELL = /sh$/;
const MOST_VISITED = 50;

interface Process {
  words: string[];
  /** In the foreground of its terminal. */
  isInFront: boolean;
  /** Its standard input is a pipe or a socket, as when ssh carries a program's data. */
  isPiped: boolean;
  children: number[];
}

function fromProc({ kernel }: System, pid: number): Process {
  const stat = kernel.read(`/proc/${pid}/stat`) ?? '';
  const [, , group, , , inFront] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const cmdline = Buffer.from(kernel.read(`/proc/${pid}/cmdline`, 8192) ?? '', 'latin1').toString();
  // A program in Go starts its children from any thread.
  const children = kernel
    .list(`/proc/${pid}/task`)
    .map((thread) => kernel.read(`/proc/${pid}/task/${thread}/children`) ?? '')
    .join(' ');
  return {
    words: cmdline.replace(/\0$/, '').split('\0'),
    isInFront: group === inFront,
    isPiped: /^(pipe|socket):/.test(kernel.link(`/proc/${pid}/fd/0`) ?? ''),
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
    return { words, isInFront: group === inFront, isPiped: false, children };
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
  // Ansible is Python too, but the ssh that it starts is not the user's.
  const driven = new Set<number>();
  for (const id of queue) {
    const { words, isInFront, isPiped, children } = read(id);
    const found = isInFront && !(isPiped && driven.has(id)) && destinationOf(words);
    if (found) return found;
    if (WRAPPER.test(basename(words[0] ?? ''))) {
      if (!SHELL.test(words[0] ?? '')) children.forEach((child) => driven.add(child));
      queue.push(...children.slice(0, MOST_VISITED - queue.length));
    }
  }
  return undefined;
}
