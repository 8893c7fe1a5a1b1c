import { filter, firstValueFrom, map, startWith, Subject, timeout } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import { flag } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import { combineEdits } from '../../tmux/overlay/edits';
import type { Editor, Feature } from '../feature';
import { examineJob } from './decide';
import { jobEdits, summaryOf, type FollowedJob } from './edits';
import { followJobs } from './follow-jobs';
import { handedBackJobs } from './handed-back';
import { settingIn } from './life-cycle';
import { reportOn } from './report';

/** How long `statusd jobs` waits for the verdicts. */
const CHECKS_MS = 20_000;

const editorFor =
  (followed: readonly FollowedJob[]): Editor =>
  ({ settings: { adopt } }) =>
    combineEdits([{ settings: ['@statusd-adopt'] }, jobEdits(adopt ? followed : [])]);

/** With `adopt`, takes over `#()` jobs. */
export const jobs = {
  name: 'jobs',
  start(context) {
    const { system, runtime, screen$, settings$ } = context;
    const handedBack = handedBackJobs(system);
    const retries$ = new Subject<void>();
    const followed$ = followJobs(context, handedBack, retries$).pipe(shared());

    /** Null while the daemon is parked. With `retry`, jobs that were handed back are checked again. */
    async function report(retry: boolean) {
      const screen = await firstValueFrom(screen$);
      if (!screen) return null;
      await firstValueFrom(screen.demand$);
      if (retry) {
        handedBack.forgetAll();
        retries$.next();
      }
      const { adopt } = await firstValueFrom(settings$);
      const followed = await firstValueFrom(
        followed$.pipe(
          filter(
            (all) =>
              !adopt ||
              all.every(
                ({ verdict, adopt: seen, isOutdated }) =>
                  verdict.state !== 'checking' && seen === adopt && !isOutdated,
              ),
          ),
          timeout({ first: CHECKS_MS, with: () => followed$ }),
        ),
      );
      const clients = (await firstValueFrom(screen.clients$)).filter(({ control }) => !control);
      return Promise.all(
        followed.map(async (one) => {
          const setting = (name: string) => settingIn(one.options, name);
          const examination = adopt
            ? one.examination
            : await examineJob({ job: one.job, runtime }, screen, setting).catch(() => undefined);
          return reportOn(
            { ...one, examination },
            adopt !== false,
            clients.length,
            system.clock.now(),
          );
        }),
      );
    }

    return {
      edits$: followed$.pipe(startWith([]), distinctJson(summaryOf), map(editorFor)),
      requests: [
        defineRequest('jobs', { retry: flag }, async ({ retry }) => ({
          jobs: await report(retry),
        })),
      ],
    };
  },
} satisfies Feature;
