import { filter, map, switchMap, type Observable } from 'rxjs';
import type { Activity } from '../../streams/runtime/inputs';
import { followShellReports } from '../protocol/shell-reports';
import type { Server } from '../tmux/link/server';
import type { Services } from './services';

/** What the prompt hook of `statusd init` reports: that a command has ended, and each pane's directory and environment. */
export function followShells({ system, failures }: Services, server$: Observable<Server>) {
  const reports$ = followShellReports(system).pipe(failures.isolate('shell'));
  return {
    activity$: reports$.pipe(map(({ directory }): Activity => ({ directory, kind: 'command' }))),
    prompts$: server$.pipe(
      switchMap(({ pid }) => reports$.pipe(filter(({ serverPid }) => serverPid === pid))),
    ),
  };
}
