import { spawn } from 'node:child_process';
import type { Server } from '../../tmux/link/server';
import { daemonEnvironment } from './allocator';
import { DAEMON_ENTRY } from '../../protocol/build';
import type { DaemonOptions } from '../services';

/** It reads pairs of lines, and keeps the last pair. The end of input means that the daemon died. */
const SCRIPT = `
while read -r ids && read -r json; do groups=$ids; options=$json; done
for group in $groups; do kill -9 "-$group"; done
[ -z "$options" ] || exec "$@" "$options" 3>/dev/null`;

export interface Watchdog {
  guard(groups: readonly number[], server: Server | undefined): void;
  dismiss(): void;
}

function startShell(role: 'run' | 'sweep') {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'sh', process.execPath, DAEMON_ENTRY, role], {
    env: daemonEnvironment(process.env),
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The daemon works as well without it.
  shell.on('error', () => undefined).stdin.on('error', () => undefined);
  return shell;
}

/**
 * A sleeping shell that acts when the daemon dies, even of SIGKILL. It ends the daemon's children,
 * and then becomes the next daemon. For one in the foreground, it only clears the values.
 */
export function createWatchdog({ socket, crashes = [], foreground }: DaemonOptions): Watchdog {
  let shell: ReturnType<typeof startShell> | undefined;
  let last = '';
  return {
    guard(groups, server) {
      if (groups.length > 0 || server) shell ??= startShell(foreground ? 'sweep' : 'run');
      const next: DaemonOptions = { socket, server, crashes };
      const lines = `${groups.join(' ')}\n${server ? JSON.stringify(next) : ''}\n`;
      if (shell && lines !== last) shell.stdin.write((last = lines));
    },
    dismiss: () => shell?.kill('SIGKILL'),
  };
}
