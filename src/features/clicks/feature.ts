import { concatMap, distinctUntilChanged, EMPTY, map, startWith, switchMap } from 'rxjs';
import { CLI_ENTRY } from '../../protocol/build';
import { isAtLeast } from '../../tmux/link/server';
import type { Feature } from '../feature';
import { bindClicks, clickRemoval } from './binding';
import { CLICKABLE } from '../click-ranges';

/** Binds the mouse once a format has a clickable part, and again after a reload, which may rebind it. */
export const clicks = {
  name: 'clicks',
  start: ({ reloads$ }) => ({
    onScreen({ connection: { send, server }, demand$ }) {
      if (isAtLeast(server.version, 3, 4) === false) return EMPTY;
      // Through the launcher, which finds another Node if this one has been removed.
      const launcher = ['env', `STATUSD_NODE=${process.execPath}`, '/bin/sh', CLI_ENTRY];
      const statusd = [...launcher, '-S', server.socket];
      return demand$.pipe(
        map(({ reached }) => reached.some(({ value }) => value.includes(CLICKABLE))),
        distinctUntilChanged(),
        switchMap((isWanted) => (isWanted ? reloads$.pipe(startWith(undefined)) : EMPTY)),
        concatMap(() => bindClicks(send, statusd)),
      );
    },
  }),
  undo: clickRemoval,
} satisfies Feature;
