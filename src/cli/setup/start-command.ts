import { basename, delimiter, dirname } from 'node:path';
import { homeDirectory, isWithin, type Environment } from '../../../streams/system/directories';
import { shellQuote } from '../../../streams/text/shell-quote';
import { ownProgram } from '../own-program';
import { findOnPath } from '../../tmux/link/server';

/**
 * How a shell that tmux starts can find statusd. `env` is the tmux server's. A config may be shared between
 * machines, so this names a directory only if it is in the home directory, or if `PATH` would not find it.
 */
export function invocationIn(env: Environment): { path: string; name: string } {
  const program = ownProgram();
  const home = homeDirectory(env);
  const isAtHome = (path: string) => home !== '/' && path !== home && isWithin(path, home);
  const isOnPath = (path: string) => (env.PATH ?? '').split(delimiter).includes(path);
  const folders = [
    dirname(program),
    ...(findOnPath('node', env) ? [] : [dirname(process.execPath)]),
  ];
  const hints = [...new Set(folders)].flatMap((folder) => {
    if (isAtHome(folder)) return `~/${shellQuote(folder.slice(home.length + 1))}`;
    return isOnPath(folder) ? [] : shellQuote(folder);
  });
  const name = shellQuote(basename(program));
  const path = hints.length > 0 ? `PATH=${['$PATH', ...hints].join(':')}; ` : '';
  return { path, name };
}

/** The shell command that starts statusd from a tmux config, and does nothing where it is not installed. */
export function startCommand(env: Environment): string {
  const { path, name } = invocationIn(env);
  return `${path}if command -v ${name} >/dev/null; then ${name} start 2>&1; fi`;
}
