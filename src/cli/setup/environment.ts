import type { Environment } from '../../../streams/system/directories';
import { readJobEnvironment } from '../../features/jobs/run';
import { sendOnce } from '../../tmux/link/send-once';
import type { Server } from '../../tmux/link/server';

/** These say where the files that `setup` writes are, and where it runs. */
const OWN = /^(STATUSD_|XDG_|TMUX|HOME$|PWD$)/;

/** This shell's environment, with what tmux gives its jobs over it. */
export async function jobEnvironment(server: Server | undefined): Promise<Environment> {
  const theirs = server ? await readJobEnvironment({ server, send: sendOnce(server) }) : {};
  const taken = Object.entries(theirs).filter(([name]) => !OWN.test(name));
  return { ...process.env, ...Object.fromEntries(taken) };
}
