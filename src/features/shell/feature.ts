import { filter, map, pairwise, switchMap, tap } from 'rxjs';
import type { Feature } from '../feature';
import { followShellReports, removeShellReports } from '../../protocol/shell-reports';

/** Reads what the prompt hook of `statusd init` reports: each pane's directory and environment. */
export const shell = {
  name: 'shell',
  start({ system, server$ }) {
    const reports$ = followShellReports(system);
    return {
      activity$: reports$.pipe(map(({ directory }) => ({ directory, kind: 'command' as const }))),
      prompts$: server$.pipe(
        switchMap(({ pid }) => reports$.pipe(filter(({ serverPid }) => serverPid === pid))),
      ),
      onScreen: ({ connection: { server }, view$ }) =>
        view$.pipe(
          map(({ byId }) => byId),
          filter(Boolean),
          pairwise(),
          map(([before, after]) => [...before.keys()].filter((pane) => !after.has(pane))),
          filter((closed) => closed.length > 0),
          tap((closed) =>
            removeShellReports(system.env, server.pid, (pane) => !closed.includes(pane)),
          ),
        ),
      removeFiles: ({ pid }) => removeShellReports(system.env, pid, () => false),
    };
  },
} satisfies Feature;
