import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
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

/** A tmux server with no config, whose one pane is in `folder`. Nothing done to it touches the user's. */
export interface Scratch {
  server: Server;
  folder: string;
  /** The value of TMUX for a program that is to use it. */
  variable: string;
}

export async function inScratch<T>(
  like: Server | undefined,
  use: (scratch: Scratch) => Promise<T>,
): Promise<T> {
  const binary = like?.binary ?? findOnPath('tmux', process.env);
  if (!binary) throw new NoServer(`tmux is not installed, or not on PATH; ${INSTALL_TMUX}`);
  const root = realpathSync(mkdtempSync(join(runtimeDirectory(process.env), 'try-')));
  const [socket, folder] = [join(root, 'tmux'), join(root, 'sample')];
  const tmux = (...args: string[]) =>
    spawnSync(binary, ['-u', '-S', socket, '-f', '/dev/null', ...args], {
      env: clientEnvironment(),
      cwd: folder,
      encoding: 'utf8',
    });
  const remove = () => {
    tmux('kill-server');
    rmSync(root, { recursive: true, force: true });
  };
  process.once('exit', remove);
  try {
    mkdirSync(folder);
    const { stdout } = tmux('new-session', '-d', '-P', '-F', '#{pid}', 'sleep', `${LIFE_SECS}`);
    const variable = `${socket},${stdout.trim()},0`;
    const server = await findServer(socket, { ...process.env, TMUX: variable });
    return await use({ server, folder, variable });
  } finally {
    process.off('exit', remove);
    remove();
  }
}
