import { spawn } from 'node:child_process';
import type { Server } from '../tmux/link/server';
import { DAEMON_ENTRY } from './build';

/** Each line replaces the last. The end of input means that the daemon died with no word. */
const SCRIPT = [
  'while read -r ids && read -r json; do groups=$ids; server=$json; done',
  'for group in $groups; do kill -9 "-$group"; done',
  '[ -z "$server" ] || exec "$NODE" "$ENTRY" sweep "$server" "$OWNER"',
].join('\n');

export interface Watchdog {
  guard(groups: readonly number[], server: Server | undefined): void;
  dismiss(): void;
}

function startShell() {
  const env = {
    ...process.env,
    NODE: process.execPath,
    ENTRY: DAEMON_ENTRY,
    OWNER: `${process.pid}`,
  };
  const shell = spawn('/bin/sh', ['-c', SCRIPT], {
    env,
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The daemon works as well without it.
  shell.on('error', () => undefined).stdin.on('error', () => undefined);
  return shell;
}

/**
 * A daemon cannot clean up after SIGKILL. This sleeping shell does it instead: it ends the
 * daemon's children and clears its values, so that none of them looks live. It starts with the
 * first child, since until then there is nothing to clean up.
 */
export function createWatchdog(): Watchdog {
  let shell: ReturnType<typeof startShell> | undefined;
  let last = '';
  return {
    guard(groups, server) {
      if (groups.length > 0) shell ??= startShell();
      const lines = `${groups.join(' ')}\n${server ? JSON.stringify(server) : ''}\n`;
      if (shell && lines !== last) shell.stdin.write((last = lines));
    },
    dismiss: () => shell?.kill('SIGKILL'),
  };
}
