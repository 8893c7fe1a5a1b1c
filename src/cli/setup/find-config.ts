import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { homeDirectory, xdgDirectory, type Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { runTmux, type Server } from '../../tmux/link/server';

export interface TmuxConfig {
  /** The file to edit. */
  path: string;
  /** The file that tmux loads, which under oh-my-tmux is another. */
  loaded: string;
}

const isFile = (path: string) => attempt(() => statSync(path).isFile()) ?? false;

/** The user's config that tmux loads last, and so has the last word. */
export async function findTmuxConfig(
  server: Server | undefined,
  env: Environment,
): Promise<TmuxConfig> {
  const home = homeDirectory(env);
  const classic = join(home, '.tmux.conf');
  const usual = [
    classic,
    join(xdgDirectory(env, 'CONFIG'), 'tmux/tmux.conf'),
    join(home, '.config/tmux/tmux.conf'),
  ];
  const reported = server
    ? (await runTmux(server, [['display-message', '-p', '#{config_files}']])).stdout
    : '';
  const own = reported
    .trim()
    .split(',')
    .filter((path) => !/\/etc\/tmux\.conf$/.test(path));
  const loaded = own.findLast(isFile) ?? usual.findLast(isFile) ?? classic;
  // oh-my-tmux says never to edit its own file.
  const isOhMyTmux = /gpakosz|TMUX_CONF_LOCAL/.test(
    attempt(() => readFileSync(loaded, 'latin1')) ?? '',
  );
  return { path: isOhMyTmux ? `${loaded}.local` : loaded, loaded };
}
