import { statSync } from 'node:fs';
import { join } from 'node:path';
import { homeDirectory, xdgDirectory, type Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { runTmux, type Server } from '../../tmux/link/server';
import { readConf, type Conf } from '../tmux-conf/read';

export interface TmuxConfig {
  /** The file to edit. */
  path: string;
  /** The file that tmux loads, which under oh-my-tmux is another. */
  loaded: string;
  /** All that tmux loads. */
  conf: Conf;
}

const isFile = (path: string) => attempt(() => statSync(path).isFile()) ?? false;

/** Recognised by its command that sources the local file, directly or through a shell. Comments are ignored. */
function isOhMyTmux({ commands, settings, sourced }: Conf, local: string): boolean {
  const lines = commands.map((words) => words.join(' '));
  if (lines.some((line) => /^run\S* .*\bsource\S* .{0,9}\$\{?TMUX_CONF_LOCAL/.test(line))) {
    return true;
  }
  const isTheme =
    lines.some((line) => line.includes('_apply_configuration')) ||
    settings.some(({ name }) => name.startsWith('tmux_conf_'));
  return isTheme && sourced.includes(local);
}

/** The user's config that tmux loads last, whose settings therefore win. */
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
  const all = own.some(isFile) ? own.filter(isFile) : usual.filter(isFile);
  const conf = readConf(all, env);
  const local = `${loaded}.local`;
  // oh-my-tmux says never to edit its own file.
  if (!isOhMyTmux(conf, local)) return { path: loaded, loaded, conf };
  return { path: local, loaded, conf: readConf([...all, local], env) };
}
