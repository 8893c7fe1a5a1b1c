import {
  combineLatest,
  EMPTY,
  filter,
  map,
  merge,
  pairwise,
  skip,
  startWith,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import type { System } from '../../../streams/system/system';
import type { Screen } from '../feature';
import { callIn, followOneDirectory, followRows, formatsOf, START_DIRECTORY } from './calls';
import { followDrawn } from './drawn';
import type { Call } from './job';
import type { JobState } from './life-cycle';
import { fileStamps } from './on-change/inputs';

/** A script that is edited, or a program that is installed. */
function scriptChanges(system: System, { examination }: JobState): Observable<unknown> {
  const { scripts, missing } = examination?.dependencies ?? {};
  const paths = [...(scripts?.keys() ?? []), ...[...(missing?.values() ?? [])].flat()];
  return paths.length > 0 ? fileStamps(system, paths).pipe(distinctJson(), skip(1)) : EMPTY;
}

/** The job may have failed only because of one pane's directory. Emits once that is no longer in the way. */
function callLeft(
  screen: Screen,
  { pane, command, panePath }: Call,
  { examination, options }: JobState,
) {
  const { pieces = [], treatments = [] } = examination ?? {};
  const pattern = { pieces, keys: treatments[0]?.keys };
  if (formatsOf(pattern).length === 0) return EMPTY;
  const isInTabs = options.some(
    ({ name, value }) => /^(?:window|pane)-/.test(name) && value.includes('#('),
  );
  const isSame$ = followRows(screen, pattern).pipe(
    map((rows) => rows.map((row) => callIn(row, pattern))),
    map((calls) =>
      calls.some(
        (one) => one.pane === pane && one.command === command && one.panePath === panePath,
      ),
    ),
  );
  const isLeft$ = screen.clients$.pipe(
    map((clients) => clients.some((client) => client.pane === pane)),
    // A job in a tab is drawn for other panes too, so there only leaving counts.
    startWith(!isInTabs),
    pairwise(),
    map(([was, is]) => was && !is),
  );
  return merge(
    screen.listingPanes$,
    combineLatest([isSame$, isLeft$], (isSame, isLeft) => !isSame || isLeft),
  ).pipe(filter(Boolean));
}

/** Emits when a job should be examined again. */
export function verdictOutdated(
  system: System,
  screen: Screen,
  state: JobState,
): Observable<unknown> {
  const { verdict, drawnIf } = state;
  const until = verdict.state === 'stays' ? verdict.until : undefined;
  const usesDirectory =
    verdict.state === 'adopted' && verdict.treatment.keys?.includes(START_DIRECTORY);
  return merge(
    scriptChanges(system, state),
    until === 'drawn' ? followDrawn(screen.connection, drawnIf).pipe(filter(Boolean)) : EMPTY,
    until === 'clients'
      ? screen.clients$.pipe(
          distinctJson((clients) => clients.map(({ session }) => session).sort()),
          skip(1),
        )
      : EMPTY,
    typeof until === 'object' ? callLeft(screen, until, state) : EMPTY,
    usesDirectory
      ? followOneDirectory(screen).pipe(filter((hasOne) => hasOne !== verdict.hasOneDirectory))
      : EMPTY,
  );
}
