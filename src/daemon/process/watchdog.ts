import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Server } from '../../tmux/link/server';
import { daemonEnvironment } from './allocator';
import { DAEMON_ENTRY, WATCHDOG_SCRIPT } from '../../protocol/build';
import type { DaemonOptions } from '../services';

/** How long after its own death the watchdog is replaced. */
const REPLACE_MS = 1000;

export interface Watchdog {
  guard(groups: readonly number[], server: Server | undefined): void;
  dismiss(): void;
}

/**
 * A sleeping shell that acts when the daemon dies; see watchdog.sh. For a daemon in the foreground,
 * it only clears the values.
 */
export function createWatchdog({ socket, crashes = [], foreground }: DaemonOptions): Watchdog {
  // As text, since the file may be gone by the time it is needed.
  const script = readFileSync(WATCHDOG_SCRIPT, 'utf8');
  let running: { shell: ReturnType<typeof start>; server: Server | undefined } | undefined;
  let last = '';

  function start(server: Server | undefined) {
    const daemon = [process.execPath, DAEMON_ENTRY, foreground ? 'sweep' : 'run', `${process.pid}`];
    const tmux = server ? [server.binary, server.socket, `${server.pid}`] : [];
    const shell = spawn('/bin/sh', ['-c', script, 'sh', ...daemon, ...tmux], {
      env: { ...daemonEnvironment(process.env), TMUX_PANE: undefined },
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // The daemon works as well without it.
    shell.on('error', () => undefined).stdin.on('error', () => undefined);
    shell.stdin.write(last);
    shell.on('exit', () =>
      setTimeout(() => {
        if (running?.shell === shell) running = { shell: start(server), server };
      }, REPLACE_MS).unref(),
    );
    return shell;
  }

  function dismiss() {
    running?.shell.kill('SIGKILL');
    running = undefined;
  }

  return {
    guard(groups, server) {
      const next: DaemonOptions = { socket, server, crashes };
      const [before, lines] = [
        last,
        `${groups.join(' ')}\n${server ? JSON.stringify(next) : ''}\n`,
      ];
      last = lines;
      if (running && running.server === server) {
        if (lines !== before) running.shell.stdin.write(lines);
      } else if (groups.length > 0 || server) {
        const shell = start(server);
        dismiss();
        running = { shell, server };
      }
    },
    dismiss,
  };
}
