import { filter, takeUntil, type Observable } from 'rxjs';
import type { Runtime } from '../../../streams/runtime/runtime';
import { expandAll, expansionsIn } from '../../tmux/link/requery';
import type { Job } from '../../tmux/overlay/jobs';
import type { Screen } from '../feature';
import type { HandedBack } from './handed-back';
import type { Tools } from './job';
import { intervalSecsOf, type JobEvent, type SeenSettings } from './life-cycle';
import { jobRunner } from './run';

export interface JobContext {
  job: Job;
  runtime: Runtime;
  screen$: Observable<Screen | undefined>;
  handedBack: HandedBack;
  /** Shared by all jobs. */
  keep: Tools['keep'];
  /** Tells the job's reducer. */
  tell: (event: JobEvent) => void;
}

export function toolsFor(
  { job, runtime, screen$, keep, tell }: JobContext,
  screen: Screen,
  settings: SeenSettings,
): Tools {
  const { connection } = screen;
  const { system } = runtime;
  const gone$ = screen$.pipe(filter((other) => other !== screen));
  return {
    runtime,
    screen,
    ...jobRunner(system, connection, job.id, {
      onStart: () => tell({ type: 'ran', at: system.clock.now() }),
      onExit: (ms) => ms !== undefined && tell({ type: 'used-cpu', at: system.clock.now(), ms }),
    }),
    expand: async (format) => expansionsIn(await connection.send([expandAll([format])]))[1] ?? '',
    keep: (key, source$) => keep(key, source$.pipe(takeUntil(gone$))),
    intervalMs: 1000 * intervalSecsOf(settings.get('status-interval')),
  };
}
