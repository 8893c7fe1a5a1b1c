import { tap } from 'rxjs';
import { flag } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import type { Feature } from '../feature';
import { Adopter } from './adopter';
import { jobRestoration } from '../../tmux/overlay/jobs';

/** Answers for other plugins' placeholders and, with `adopt`, takes over `#()` jobs. */
export const jobs = {
  name: 'jobs',
  start({ system, runtime, reloads$ }) {
    const adopter = new Adopter(system);
    return {
      extend: (options, { adopt }) => adopter.extend(options, adopt),
      outdated$: adopter.changed$,
      onScreen: (screen) => adopter.follow({ screen, runtime }),
      effects$: reloads$.pipe(tap(() => adopter.reconsider())),
      requests: [
        defineRequest('jobs', { retry: flag }, async ({ retry }) => ({
          jobs: (await adopter.report(retry)) ?? null,
        })),
      ],
    };
  },
  undo: jobRestoration,
} satisfies Feature;
