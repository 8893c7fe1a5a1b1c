import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;

const XDG_DEFAULTS = {
  CONFIG: '.config',
  CACHE: '.cache',
  STATE: '.local/state',
  DATA: '.local/share',
};

export function homeDirectory(env: Environment): string {
  return env.HOME || homedir();
}

/** An XDG base directory. The specification says to ignore a relative one. */
export function xdgDirectory(env: Environment, kind: keyof typeof XDG_DEFAULTS): string {
  const named = env[`XDG_${kind}_HOME`];
  return named && isAbsolute(named) ? named : join(homeDirectory(env), XDG_DEFAULTS[kind]);
}

export function ownDirectory(env: Environment, kind: keyof typeof XDG_DEFAULTS): string {
  return join(xdgDirectory(env, kind), 'statusd');
}

export function expandHome(env: Environment, path: string): string {
  return path === '~' || path.startsWith('~/') ? homeDirectory(env) + path.slice(1) : path;
}

export function configPath(env: Environment): string {
  return env.STATUSD_CONFIG
    ? resolve(expandHome(env, env.STATUSD_CONFIG))
    : join(ownDirectory(env, 'CONFIG'), 'config.toml');
}

export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory === '/' ? '/' : `${directory}/`);
}
