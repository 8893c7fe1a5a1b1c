import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';

export interface ServerFlags {
  L?: string;
  S?: string;
}

/** `$TMUX` is the socket, the server's pid and a session number. The socket may hold commas. */
export function parseTmuxVariable(env: Environment): { socket: string; pid: number } | undefined {
  const [, socket, pid] = /^(.+),(\d+),-?\d+$/s.exec(env.TMUX ?? '') ?? [];
  return socket ? { socket: canonical(socket), pid: Number(pid) } : undefined;
}

function canonical(path: string): string {
  const absolute = resolve(path);
  if (absolute === '/') return absolute;
  return (
    attempt(() => realpathSync.native(absolute)) ??
    join(canonical(dirname(absolute)), basename(absolute))
  );
}

/** The socket that tmux itself would use, as one canonical path however it was named. */
export function tmuxSocketPath(flags: ServerFlags, env: Environment): string {
  if (flags.S) return canonical(flags.S);
  const inside = flags.L ? undefined : parseTmuxVariable(env);
  const folder = join(env.TMUX_TMPDIR || '/tmp', `tmux-${process.getuid?.() ?? 0}`);
  return inside?.socket ?? canonical(join(folder, flags.L ?? 'default'));
}
