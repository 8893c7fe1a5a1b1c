import {
  catchError,
  combineLatest,
  distinctUntilChanged,
  filter,
  map,
  NEVER,
  of,
  startWith,
  switchMap,
} from 'rxjs';
import type { Observable } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import type { Place } from '../../../streams/runtime/place';
import { LOADING } from '../../../streams/runtime/poll';
import type { Sample } from '../../../streams/runtime/provider';
import { sharedStreams } from '../../../streams/runtime/shared-stream';
import { messageOf } from '../../../streams/system/errors';
import type { Target } from '../../tmux/demand/targets';
import { ConnectionClosed } from '../../tmux/link/connection';
import { jobKey } from '../../tmux/overlay/jobs';
import {
  callForAll,
  callForPane,
  followRows,
  formatsOf,
  rowsOfPane,
  START_DIRECTORY,
} from './calls';
import { drawnInPane, followDrawn } from './drawn';
import { WrongGuess, type Call, type Treatment } from './job';
import type { Adoption, SeenSettings } from './life-cycle';
import type { Piece } from './tmux-text';
import { toolsFor, type JobContext } from './tools';

/** A pane that changes directory may come back to the same text at once. */
const LINGER_MS = 1000;
const SAME_IN_ALL_PANES = /^#[Hh]$|^#\{(?:\w:)?(?:host|host_short|pid|socket_path)\}$/;

/** Gives the job back to tmux when its treatment fails. After a wrong text, that is for good. */
export function handBackOnError<T>(
  { job, handedBack, tell }: JobContext,
  treatment: Treatment,
  call?: Call,
) {
  return catchError<T, Observable<never>>((error: unknown) => {
    const isForGood = error instanceof WrongGuess;
    if (isForGood) handedBack.add(job.command, error.message);
    if (!(error instanceof ConnectionClosed)) {
      tell({
        type: 'failed',
        treatment,
        reason: messageOf(error),
        until: isForGood ? undefined : (call ?? 'clients'),
      });
    }
    return NEVER;
  });
}

interface Decision {
  treatment: Treatment;
  pieces: readonly Piece[];
  settings: SeenSettings;
  round: number;
  drawnIf: string | null;
  hasOneDirectory: boolean;
}

/** An adopted job's text in each place, for the publisher. */
export function sourceFor(
  context: JobContext,
  { treatment, pieces, settings, round, drawnIf, hasOneDirectory }: Decision,
): Adoption['source'] {
  const { text, keys, kind } = treatment;
  if (typeof text === 'string') return undefined;
  const pattern = { pieces, keys };
  const inPane = drawnInPane(drawnIf);
  const watched = { pieces, keys: [...(keys ?? []), ...(inPane ? [inPane] : [])] };
  const { scheduler } = context.runtime.system.clock;
  const rows$ = context.screen$.pipe(
    filter(Boolean),
    switchMap((screen) => {
      const tools = toolsFor(context, screen, settings);
      const share = sharedStreams({ ms: LINGER_MS, scheduler });
      const drawn$ = followDrawn(screen.connection, drawnIf).pipe(shared());
      return followRows(screen, watched).pipe(map((rows) => ({ rows, tools, share, drawn$ })));
    }),
    shared(),
  );
  const drawnIn = (place: Place) =>
    inPane && place.scope === 'pane'
      ? rows$.pipe(map(({ rows }) => rowsOfPane(rows, place.pane).some((row) => row.get(inPane))))
      : of(true);
  const read: Target['read'] = (place, shown$) =>
    rows$.pipe(
      map(({ rows, ...rest }) => ({
        ...rest,
        call:
          place.scope === 'pane'
            ? callForPane(rows, place.pane, pattern)
            : callForAll(rows, pattern),
      })),
      distinctJson(({ call }) => [call?.key]),
      switchMap(({ call, tools, share, drawn$ }) => {
        if (!call) return of(LOADING);
        const visible$ = combineLatest([shown$, drawn$, drawnIn(place)]).pipe(
          map((all) => all.every(Boolean)),
          distinctUntilChanged(),
        );
        return share(call.key, (joined) => text(call, tools, joined.visible$), {
          visible$,
          refresh: 0,
        }).pipe(
          map(({ text, ...origin }): Sample => ({ values: { text }, ...origin })),
          startWith(LOADING),
          handBackOnError(context, treatment, call),
        );
      }),
      handBackOnError(context, treatment),
    );
  // A new id ends a run that is under way, which a reload must not do to a job with side effects.
  const id = JSON.stringify([
    jobKey(context.job),
    kind === 'slowed' ? [[...settings], drawnIf, hasOneDirectory] : round,
  ]);
  const isPerPane = (format: string) =>
    !SAME_IN_ALL_PANES.test(format) && !(format === START_DIRECTORY && hasOneDirectory);
  // A job repaints only the status line, and so does a hidden variable.
  return formatsOf(pattern).some(isPerPane)
    ? { id, read, kind: 'pane', scope: 'pane' }
    : { id, read, kind: 'variable', scope: 'global' };
}
