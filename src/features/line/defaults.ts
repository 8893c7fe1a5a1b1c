import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { runtimeDirectory } from '../../protocol/address';
import { parseOptions, type Option } from '../../tmux/demand/options';
import { commandArguments } from '../../tmux/link/quote';
import { clientEnvironment, currentBinary, type Server } from '../../tmux/link/server';

const TIMEOUT_MS = 5000;

/** tmux's own value of each global option. */
export type Defaults = ReadonlyMap<string, string>;

/**
 * tmux does not say whether the user has set a global option, and its defaults differ between
 * versions. So this asks a second server of the same program, which has no session and exits at once.
 */
export async function readDefaults(server: Server): Promise<Defaults> {
  const socket = join(runtimeDirectory(process.env), `defaults-${process.pid}`);
  const commands = commandArguments([
    ['start-server'],
    ['show-options', '-g'],
    ['show-options', '-gw'],
  ]);
  const { stdout } = await promisify(execFile)(
    currentBinary(server),
    ['-u', '-f', '/dev/null', '-S', socket, ...commands],
    { env: clientEnvironment(), timeout: TIMEOUT_MS, killSignal: 'SIGKILL' },
  ).finally(() => rmSync(socket, { force: true }));
  return new Map(parseOptions(stdout.split('\n'), []).map(({ name, value }) => [name, value]));
}

export const isUsersValue = ({ name, value }: Option, defaults: Defaults) =>
  value !== defaults.get(name);
