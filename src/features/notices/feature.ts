import { combineLatest, concatMap, EMPTY, map, merge, switchMap, withLatestFrom } from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { inBursts } from '../../../streams/operators/in-bursts';
import { whileTrue } from '../../../streams/operators/while-true';
import { markConfigOf } from '../../../streams/providers/mark/settings';
import { messageOf } from '../../../streams/system/errors';
import { dig } from '../../../streams/text/json';
import type { Feature } from '../feature';
import { deliver } from './deliver';
import { forgeNotices } from './forge-notices';
import { markNotices } from './mark-notices';

/** A tmux message replaces the one before it, so each gets the time to be read. */
const BURSTS = { gather: 300, rest: 2500 };

/** Tells of marks, CI results and reviews, in tmux messages and desktop notifications. */
export const notices = {
  name: 'notices',
  start(context) {
    const { system, catalog, runtime, settings$, screen$ } = context;
    const fromForge$ = whileTrue(
      catalog.follow('ci').pipe(map((ci) => dig(ci?.config, 'notify') === true)),
      screen$.pipe(
        switchMap((screen) =>
          screen ? merge(screen.listingPanes$, forgeNotices(runtime, screen.view$)) : EMPTY,
        ),
      ),
    );
    const fromMarks$ = combineLatest([catalog.follow('mark'), settings$, screen$]).pipe(
      map(([mark, { notify_terminal, notify_command }, screen]) => {
        const isMessage = markConfigOf(mark).notify === true;
        // Only the command can tell anyone while nobody is attached.
        const forClients = screen !== undefined && (isMessage || notify_terminal !== 'off');
        return { isMessage, isWanted: forClients || Boolean(notify_command) };
      }),
      distinctJson(),
      switchMap(({ isMessage, isWanted }) =>
        isWanted ? markNotices(runtime.inputs.marks$, system.clock.now(), isMessage) : EMPTY,
      ),
    );
    return {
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
