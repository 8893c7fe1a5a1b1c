import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  map,
  merge,
  scan,
  switchMap,
  type Observable,
} from 'rxjs';
import { combineByKey } from '../../../streams/operators/combine-by-key';
import { shareByKey } from '../../../streams/operators/share-by-key';
import { shared } from '../../../streams/operators/shared';
import { jobKey, type Job } from '../../tmux/overlay/jobs';
import type { FeatureContext } from '../feature';
import { drawnIf } from './drawn';
import type { FollowedJob } from './edits';
import { followJob } from './follow-job';
import type { HandedBack } from './handed-back';
import { UNCHECKED, type JobEvent } from './life-cycle';

/** A reload removes a plugin's jobs for a moment, and their verdicts should outlast that. */
const MOST_REMEMBERED = 200;

/** A working tree stays watched for this long after its pane was left, since you may well come back. */
const KEPT_MS = 300_000;

type JobMap = ReadonlyMap<string, Job>;

const byKey = (jobs: readonly Job[]): JobMap =>
  new Map(jobs.slice(0, MOST_REMEMBERED).map((job) => [jobKey(job), job]));
const remember = (known: JobMap, present: JobMap): JobMap =>
  new Map([...new Map([...present, ...known])].slice(0, MOST_REMEMBERED));

/** The jobs in the formats, in their order, each with its state. */
export function followJobs(
  { runtime, screen$, settings$, reloads$ }: FeatureContext,
  handedBack: HandedBack,
  retries$: Observable<unknown>,
): Observable<FollowedJob[]> {
  const plan$ = screen$.pipe(
    switchMap((screen) => screen?.demand$ ?? EMPTY),
    shared(),
  );
  const present$ = plan$.pipe(
    map(({ jobs }) => byKey(jobs)),
    shared(),
  );
  const eventsFor = ({ command }: Job) =>
    merge(
      combineLatest([plan$, settings$], ({ written }, { adopt }): JobEvent => ({
        type: 'options',
        options: written,
        adopt,
        drawnIf: drawnIf(command, written),
      })),
      reloads$.pipe(map((): JobEvent => ({ type: 'reload' }))),
      retries$.pipe(map((): JobEvent => ({ type: 'retry' }))),
    );
  const share = shareByKey<unknown>({ ms: KEPT_MS, scheduler: runtime.system.clock.scheduler });
  const keep = <T>(key: string, source$: Observable<T>) =>
    source$.pipe(share(key)) as Observable<T>;
  const activeFor = (key: string) =>
    combineLatest([screen$, settings$, present$]).pipe(
      map(([screen, { adopt }, present]) => (adopt && present.has(key) ? screen : undefined)),
      distinctUntilChanged(),
    );
  const states$ = present$.pipe(
    scan(remember),
    combineByKey((job) =>
      followJob(
        { job, runtime, screen$, handedBack, keep },
        eventsFor(job),
        activeFor(jobKey(job)),
      ),
    ),
  );
  return combineLatest([present$, states$], (present, states) =>
    Array.from(present, ([key, job]) => ({ job, ...(states.get(key) ?? UNCHECKED) })),
  );
}
