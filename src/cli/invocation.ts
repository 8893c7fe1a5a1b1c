import { basename, dirname } from 'node:path';
import { ownProgram } from './own-program';
import { shellQuote } from '../../streams/text/shell-quote';

/**
 * A shell command that runs this statusd from a tmux server or a git hook, whose PATH may have
 * neither it nor Node. Both paths are only hints, so it outlives an upgrade that moves them.
 */
export function invocation(): string {
  const program = ownProgram();
  const path = `PATH="$PATH":${shellQuote(dirname(program))}`;
  return `STATUSD_NODE=${shellQuote(process.execPath)} ${path} ${shellQuote(basename(program))}`;
}
