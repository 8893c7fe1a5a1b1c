import { spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runtimeDirectory } from '../../protocol/address';
import {
  clientEnvironment,
  findOnPath,
  findServer,
  INSTALL_TMUX,
  NoServer,
  type Server,
} from '../../tmux/link/server';

/** It ends by itself, should this process be killed. */
const LIFE_SECS = 300;

/** Runs `use` on a temporary tmux server with no config. */
export async function inScratch<T>(
  like: Server | undefined,
  use: (scratch: Server) => Promise<T>,
): Promise<T> {
  const binary = like?.binary ?? findOnPath('tmux', process.env);
  if (!binary) throw new NoServer(`tmux is not installed, or not on PATH; ${INSTALL_TMUX}`);
  const root = realpathSync(mkdtempSync(join(runtimeDirectory(process.env), 'try-')));
  const socket = join(root, 'tmux');
  const tmux = (...args: string[]) =>
    spawnSync(binary, ['-u', '-S', socket, '-f', '/dev/null', ...args], {
      env: clientEnvironment(),
      cwd: root,
      encoding: 'utf8',
    });
  const remove = () => {
    tmux('kill-server');
    rmSync(root, { recursive: true, force: true });
  };
  process.once('exit', remove);
  try {
    const { stdout } = tmux('new-session', '-d', '-P', '-F', '#{pid}', 'sleep', `${LIFE_SECS}`);
    const variable = `${socket},${stdout.trim()},0`;
    const server = await findServer(socket, { ...process.env, TMUX: variable });
    return await use(server);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
