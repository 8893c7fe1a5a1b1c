import { filter, map, pairwise, tap } from 'rxjs';
import type { Feature } from '../feature';
import { removeShellReports } from '../../protocol/shell-reports';

/** Removes the files that the prompt hook of `statusd init` wrote for a pane, once it has closed. */
export const shell = {
  name: 'shell',
  start({ system }) {
    return {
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
