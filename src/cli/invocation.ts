import { basename, dirname, resolve } from 'node:path';
import { CLI_ENTRY } from '../protocol/build';
import { shellQuote } from '../../streams/text/shell-quote';

/**
 * A shell command that runs this statusd from a tmux server or a git hook, whose PATH may have
 * neither it nor Node. Both paths are only hints, so it outlives an upgrade that moves them.
 */
export function invocation(): string {
  const program = resolve(process.argv[1] ?? CLI_ENTRY);
  const path = `PATH="$PATH":${shellQuote(dirname(program))}`;
  return `STATUSD_NODE=${shellQuote(process.execPath)} ${path} ${shellQuote(basename(program))}`;
}
