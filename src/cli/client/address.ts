import { realpathSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Caller } from '../../../streams/runtime/place';
import { shellVariablesIn } from '../../../streams/system/shell-variables';
import { attempt } from '../../../streams/system/errors';
import { daemonSocketPath } from '../../protocol/address';
import { tmuxSocketPath, type ServerFlags } from '../../tmux/link/socket-path';

/** The flags that every command takes. */
export interface GlobalFlags extends ServerFlags {
  socket?: string;
}

export interface Address {
  socket: string;
  /** The tmux server that this daemon serves, whether or not it is running. */
  tmuxSocket?: string;
}

export function addressOf(flags: GlobalFlags): Address {
  const { env } = process;
  const named = flags.socket ?? env.STATUSD_SOCKET;
  const tmuxSocket = tmuxSocketPath(flags, env);
  if (!named) return { socket: daemonSocketPath(tmuxSocket, env), tmuxSocket };
  // A daemon on a socket of its own must not displace the server's usual one unasked.
  return { socket: resolve(named), tmuxSocket: flags.L || flags.S ? tmuxSocket : undefined };
}

/** The working directory may have been deleted. */
const absoluteOf = (path: string) =>
  attempt(() => resolve(path)) ?? resolve('/', process.env.PWD ?? '', path);

/** The directory that a command is about, as tmux would spell it. */
export function directoryOf(path = '.'): string {
  const absolute = absoluteOf(path);
  return attempt(() => realpathSync.native(absolute)) ?? absolute;
}

/** This process's directory, pane and environment, as arguments of a request. */
export function currentCaller(path?: string): Caller {
  const files = (process.env.KUBECONFIG ?? '').split(delimiter).filter(Boolean);
  return {
    path: directoryOf(path),
    pane: /^%\d+$/.exec(process.env.TMUX_PANE ?? '')?.[0],
    environment: shellVariablesIn(process.env),
    kubeconfig: files.map(absoluteOf).join(delimiter),
  };
}

export const looksLikePath = (word: string) => word.includes('/') || word === '.' || word === '..';
