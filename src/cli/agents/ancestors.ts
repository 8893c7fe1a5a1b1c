import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { SHELL } from '../../../streams/providers/program/name';
import { attempt } from '../../../streams/system/errors';
import { parseStat } from '../../../streams/system/process-stat';

const DEEPEST = 30;

export interface Ancestor {
  pid: number;
  parent: number;
  hasTerminal: boolean;
  words: string[];
}

function fromProc(pid: number): Ancestor | undefined {
  return attempt(() => {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const { parent, terminal } = parseStat(stat);
    const words = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    return { pid, parent: Number(parent), hasTerminal: terminal !== '0', words };
  });
}

async function fromPs(): Promise<(pid: number) => Ancestor | undefined> {
  const { spawnSync } = await import('node:child_process');
  const columns = ['pid', 'ppid', 'tty', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const options = { encoding: 'utf8', timeout: 2000, maxBuffer: Infinity } as const;
  const { stdout, error } = spawnSync('ps', ['axww', ...columns], options);
  const rows = (error ? '' : stdout).split('\n').map((row) => row.trim().split(/ +/));
  return (pid) => {
    const [, parent, terminal, ...words] = rows.find(([id]) => id === `${pid}`) ?? [];
    if (!terminal) return undefined;
    return { pid, parent: Number(parent), hasTerminal: !/^[?-]/.test(terminal), words };
  };
}

/** The programs that this process runs under, the nearest first, without shells and Node's version managers. */
export async function ancestors(): Promise<Ancestor[]> {
  const read = existsSync('/proc/self/stat') ? fromProc : await fromPs();
  const all: Ancestor[] = [];
  for (let one = read(process.ppid); one && all.length < DEEPEST; one = read(one.parent)) {
    all.push(one);
  }
  const [, script = ''] = process.argv;
  return all.filter(
    ({ words }) => !SHELL.test(basename(words[0] ?? '')) && !words.includes(script),
  );
}

/** All of a user's Codex terminals share this server, which keeps the first one's `$TMUX_PANE`. */
export const isCodexServer = ({ words }: Ancestor) =>
  words.includes('app-server') && words.some((word) => basename(word).startsWith('codex'));
