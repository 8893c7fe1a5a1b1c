import {
  combineLatest,
  concatMap,
  distinctUntilChanged,
  EMPTY,
  map,
  merge,
  Subject,
  switchMap,
  tap,
  withLatestFrom,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { inBursts } from '../../../streams/operators/in-bursts';
import { markConfigOf } from '../../../streams/providers/mark/settings';
import { messageOf } from '../../../streams/system/errors';
import { dig } from '../../../streams/text/json';
import type { Feature } from '../feature';
import { deliver } from './deliver';
import { forgeNotices } from './forge-notices';
import { markNotices } from './mark-notices';
import type { Notice } from './notice';

/** A tmux message replaces the one before it, so each gets the time to be read. */
const BURSTS = { gather: 300, rest: 2500 };

/** Tells of marks, CI results and reviews, in tmux messages and desktop notifications. */
export const notices = {
  name: 'notices',
  start(context) {
    const { system, catalog, settings$, runtime$ } = context;
    const wantsForge$ = catalog.follow('ci').pipe(
      map((ci) => dig(ci?.config, 'notify') === true),
      distinctUntilChanged(),
    );
    const fromMarks$ = combineLatest([catalog.follow('mark'), settings$]).pipe(
      map(([mark, { notify_terminal, notify_command }]) => ({
        isMessage: markConfigOf(mark).notify === true,
        isDesktop: notify_terminal !== 'off' || Boolean(notify_command),
      })),
      distinctJson(),
      withLatestFrom(runtime$),
      switchMap(([{ isMessage, isDesktop }, { inputs }]) =>
        isMessage || isDesktop ? markNotices(inputs.marks$, system.clock.now(), isMessage) : EMPTY,
      ),
    );
    const fromForge$ = new Subject<Notice>();
    return {
      needsPanes$: wantsForge$,
      onScreen: ({ view$ }, runtime) =>
        wantsForge$.pipe(
          switchMap((isOn) => (isOn ? forgeNotices(runtime, view$) : EMPTY)),
          tap((notice) => fromForge$.next(notice)),
        ),
      effects$: merge(fromMarks$, fromForge$).pipe(
        inBursts(BURSTS, system.clock.scheduler),
        withLatestFrom(settings$),
        concatMap(([burst, settings]) =>
          deliver(burst, settings, context).catch((error: unknown) =>
            system.warn(`a notice was not shown: ${messageOf(error)}`),
          ),
        ),
      ),
    };
  },
} satisfies Feature;
