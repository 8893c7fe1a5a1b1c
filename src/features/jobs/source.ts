import { catchError, EMPTY, filter, map, NEVER, startWith, switchMap, type Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import { LOADING } from '../../../streams/runtime/poll';
import type { Sample } from '../../../streams/runtime/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import { sharedStreams } from '../../../streams/runtime/shared-stream';
import { messageOf } from '../../../streams/system/errors';
import type { Target } from '../../tmux/demand/targets';
import { ConnectionClosed } from '../../tmux/link/connection';
import { expandAll, expansionsIn } from '../../tmux/link/requery';
import { jobKey, type Job } from '../../tmux/overlay/jobs';
import type { Row } from '../../tmux/view/follow-formats';
import type { Screen } from '../feature';
import { callForPane, callIn, followRows, formatsOf } from './calls';
import type { HandedBack } from './handed-back';
import { WrongGuess, type Tools, type Treatment } from './job';
import { intervalMsOf, type Adoption, type JobEvent, type SeenSettings } from './life-cycle';
import { jobRunner } from './run';

/** A pane that changes directory may come back to the same text at once. */
const LINGER_MS = 1000;

export interface JobContext {
  job: Job;
  runtime: Runtime;
  screen$: Observable<Screen | undefined>;
  handedBack: HandedBack;
  /** Tells the job's reducer. */
  tell: (event: JobEvent) => void;
}

export function toolsFor(
  { job, runtime, tell }: JobContext,
  { connection }: Screen,
  settings: SeenSettings,
): Tools {
  const run = jobRunner(runtime.system, connection, job.id);
  return {
    runtime,
    run(...args) {
      tell({ type: 'ran', at: runtime.system.clock.now() });
      return run(...args);
    },
    expand: async (format) => expansionsIn(await connection.send([expandAll([format])]))[1] ?? '',
    intervalMs: intervalMsOf(settings.get('status-interval')),
  };
}

/** Gives the job back to tmux when its treatment fails. After a wrong text, that is for good. */
export function handBackOnError<T>({ job, handedBack, tell }: JobContext, treatment: Treatment) {
  return catchError<T, Observable<never>>((error: unknown) => {
    if (error instanceof WrongGuess) handedBack.add(job.command, error.message);
    if (!(error instanceof ConnectionClosed)) {
      tell({ type: 'failed', treatment, reason: messageOf(error) });
    }
    return NEVER;
  });
}

interface Decision {
  treatment: Treatment;
  parts: readonly string[];
  settings: SeenSettings;
  round: number;
}

const isPerPane = (format: string) => !/^#[Hh]$|^#\{(\w:)?(@|host|pid|socket_path)/.test(format);

/** An adopted job's text in each place, for the publisher. */
export function sourceFor(
  context: JobContext,
  { treatment, parts, settings, round }: Decision,
): Adoption['source'] {
  const { text, keys } = treatment;
  if (typeof text === 'string') return undefined;
  const formats = formatsOf(parts, treatment);
  const { scheduler } = context.runtime.system.clock;
  const rows$ = context.screen$.pipe(
    filter(Boolean),
    switchMap((screen) => {
      const tools = toolsFor(context, screen, settings);
      const share = sharedStreams({ ms: LINGER_MS, scheduler });
      return followRows(screen, formats).pipe(map((rows) => ({ rows, tools, share })));
    }),
    shared(),
  );
  const read: Target['read'] = (place, visible$) => {
    const callOf = (rows: readonly Row[]) =>
      place.scope === 'pane'
        ? callForPane(rows, place.pane, parts, keys)
        : rows[0] && callIn(rows[0], parts, keys);
    return rows$.pipe(
      map(({ rows, ...rest }) => ({ ...rest, call: callOf(rows) })),
      distinctJson(({ call }) => [call?.key]),
      switchMap(({ call, tools, share }) => {
        const interest = { visible$, refresh: 0 };
        const texts$ = call
          ? share(call.key, (joined) => text(call, tools, joined.visible$), interest)
          : EMPTY;
        return texts$.pipe(
          map(({ text, ...origin }): Sample => ({ values: { text }, ...origin })),
          startWith(LOADING),
        );
      }),
      handBackOnError(context, treatment),
    );
  };
  const id = `${jobKey(context.job)} ${round}`;
  // A job repaints only the status line, and so does a hidden variable.
  return formats.some(isPerPane)
    ? { id, read, kind: 'pane', scope: 'pane' }
    : { id, read, kind: 'variable', scope: 'global' };
}
