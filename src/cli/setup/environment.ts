import type { Environment } from '../../../streams/system/directories';
import { runTmux, type Server } from '../../tmux/link/server';

const ASSIGNMENT = /^(\w+)="((?:[^"\\]|\\[^])*)"; export \1;$/gm;
/** These say where the files that `setup` writes are, and where it runs. */
const OWN = /^(STATUSD_|XDG_|TMUX|HOME$|PWD$)/;

/** This shell's environment, with what tmux gives its jobs over it. */
export async function jobEnvironment(server: Server | undefined): Promise<Environment> {
  const listing = server && (await runTmux(server, [['show-environment', '-gs']])).stdout;
  const env = { ...process.env };
  for (const [, name = '', value = ''] of listing?.matchAll(ASSIGNMENT) ?? []) {
    // tmux 3.4 adds a backslash of its own before a dollar sign, so two can be read both ways.
    if (!OWN.test(name) && !value.includes('\\\\$')) env[name] = value.replace(/\\([^])/g, '$1');
  }
  return env;
}
