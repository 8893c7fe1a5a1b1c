import { combineLatest, map, of, startWith, switchMap } from 'rxjs';
import * as v from 'valibot';
import { distinctJson } from '../../operators/distinct-json';
import { LOADING, NO_DATA, whileVisible, TICK } from '../../runtime/poll';
import {
  defineProvider,
  type Context,
  type Sample,
  type StreamContext,
} from '../../runtime/provider';
import {
  duration,
  flag,
  partSettings,
  segmentSettings,
  signs,
  table,
  type SegmentConfig,
} from '../../runtime/settings';
import { shortDuration } from '../../text/numbers';
import { shorten } from '../../text/printable';
import { spaced, span, type Level } from '../../text/spans';
import { autoSettings } from './settings';
import { sinceOf, STATES, urgencyOf, type State } from '../../runtime/marks';

const TEXT_CELLS = 30;
const AGE_TICK_MS = 2000;
const MARKED = { cause: 'mark' };
const SIGNS: Record<State, { sign: string; level?: Level }> = {
  working: { sign: '●' },
  done: { sign: '✓', level: 'good' },
  ended: { sign: '■' },
  failed: { sign: '✗', level: 'critical' },
  waiting: { sign: '?', level: 'warn' },
};

const LABEL = { plain: 'PANES', nerd: '\uf01c' };

export const signOf = (state: State, { signs }: SegmentConfig) =>
  signs?.[state] ?? SIGNS[state].sign;

const draw = (state: State, config: SegmentConfig, after: string) =>
  span(signOf(state, config) + after, SIGNS[state].level);

const ownMark = (context: Context<unknown, 'pane'>) =>
  context.marks$.pipe(
    map((all) => all.get(context.place.pane)),
    distinctJson(),
  );

/** The most urgent state of each pane's window, worked out once for all panes. */
const followWindows = (context: StreamContext) =>
  context.share('marks by window', (shared) =>
    combineLatest([shared.marks$, shared.panes$], (all, panes) => {
      const ordered = [...all].sort(([, a], [, b]) => urgencyOf(a) - urgencyOf(b));
      const windowOf = (pane: string) => panes?.get(pane)?.window ?? pane;
      const states = new Map(ordered.map(([pane, { state }]) => [windowOf(pane), state]));
      return panes && ((pane: string) => states.get(windowOf(pane)));
    }),
  );

export const mark = defineProvider({
  name: 'mark',
  description:
    "The state of the program in a pane. It is set by `statusd mark`, the shell hook, the pane's title or a progress report.",
  scope: 'pane',
  // Elsewhere `after` is what follows a segment.
  settings: v.pipe(
    table({
      ...autoSettings,
      after: duration(
        '10s',
        'Mark a pane that is not on screen when a command that ran longer than this finishes. Needs the shell hook or tmux 3.8.',
        500,
      ),
      notify: flag(
        false,
        'Show a tmux message when a pane that is not on screen is done, has failed or is waiting.',
      ),
      ...partSettings,
      format: segmentSettings.format,
    }),
    v.transform(({ after, ...rest }) => ({ ...rest, longerThan: after })),
  ),
  borrows: { section: 'marks', keys: ['signs'] },
  segment: {
    format: '{state}',
    show: { age: shortDuration },
    partLabel: { ...LABEL, plain: 'PANE' },
    draw({ values: { state, text } }, config) {
      const known = STATES.find((one) => one === state);
      return known
        ? [draw(known, config, ` ${typeof text === 'string' ? shorten(text, TEXT_CELLS) : known}`)]
        : [];
    },
  },
  parts: [
    {
      fields: {
        state: '`working`, `done`, `ended`, `failed` or `waiting`.',
        text: 'The message given with the mark.',
      },
      observe: (context) =>
        ownMark(context).pipe(
          map((own): Sample =>
            own ? { values: { state: own.state, text: own.text || null }, cause: 'mark' } : NO_DATA,
          ),
        ),
    },
    {
      fields: {
        window: "The most urgent state in the pane's window.",
        icon: "The symbol for the window's most urgent state.",
      },
      observe: (context) =>
        followWindows(context).pipe(
          map((stateOf): Sample => {
            const window = stateOf?.(context.place.pane);
            if (!window) return stateOf ? NO_DATA : LOADING;
            const values = { window, icon: signOf(window, context.config) };
            return { values, levels: { icon: SIGNS[window].level }, cause: 'mark' };
          }),
          distinctJson(),
        ),
    },
    {
      fields: {
        progress: "The progress that the pane's program reports, in percent. Needs tmux 3.7.",
      },
      observe: (context) =>
        ownMark(context).pipe(
          map((own): Sample => ({ values: { progress: own?.progress ?? null }, cause: 'mark' })),
        ),
    },
    {
      fields: { age: 'Seconds since the pane entered its state.' },
      observe: (context) =>
        ownMark(context).pipe(
          switchMap((own) => {
            if (!own) return of(NO_DATA);
            const age = () => Math.max(0, Math.floor((context.clock.now() - sinceOf(own)) / 1000));
            const ticks$ = context.clock.every(AGE_TICK_MS).pipe(
              map(() => TICK),
              startWith(MARKED),
            );
            return whileVisible(context, ticks$).pipe(
              startWith(MARKED),
              map((origin) => ({ values: { age: age() }, ...origin })),
            );
          }),
        ),
    },
  ],
});

export const marks = defineProvider({
  name: 'marks',
  description: 'The number of marked panes in each state.',
  scope: 'global',
  settings: table({
    signs: signs(Object.fromEntries(STATES.map((state) => [state, SIGNS[state].sign]))),
    ...segmentSettings,
  }),
  segment: {
    format: '{total}',
    partLabel: LABEL,
    shortens: true,
    draw({ values }, config, _icons, form) {
      const counts = STATES.toReversed().flatMap((state) =>
        values[state] ? draw(state, config, `${Number(values[state])}`) : [],
      );
      return spaced(form === 'short' ? counts.slice(0, 1) : counts);
    },
  },
  parts: [
    {
      fields: {
        ...Object.fromEntries(
          STATES.map((state) => [state, `Number of panes marked \`${state}\`.`]),
        ),
        total: 'Total number of marked panes.',
      },
      observe: (context) =>
        context.marks$.pipe(
          map((all) => {
            const count = (wanted: State) =>
              [...all.values()].filter(({ state }) => state === wanted).length;
            return {
              values: {
                ...Object.fromEntries(STATES.map((state) => [state, count(state)])),
                total: all.size,
              },
              cause: 'mark',
            };
          }),
        ),
    },
  ],
});
