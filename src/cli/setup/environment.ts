import type { Environment } from '../../../streams/system/directories';
import { unescapeDollars } from '../../tmux/link/requests';
import { runTmux, type Server } from '../../tmux/link/server';

const ASSIGNMENT = /^(\w+)="((?:[^"\\]|\\[^])*)"; export \1;$/gm;
/** These say where the files that `setup` writes are, and where it runs. */
const OWN = /^(STATUSD_|XDG_|TMUX|HOME$|PWD$)/;

/** This shell's environment, with what tmux gives its jobs over it. */
export async function jobEnvironment(server: Server | undefined): Promise<Environment> {
  const env = { ...process.env };
  if (!server) return env;
  const { stdout } = await runTmux(server, [['show-environment', '-gs']]);
  const listing = unescapeDollars(stdout, server.version);
  for (const [, name = '', value = ''] of listing.matchAll(ASSIGNMENT)) {
    if (!OWN.test(name)) env[name] = value.replace(/\\([^])/g, '$1');
  }
  return env;
}
