import { combineLatest, defer, map, startWith, switchMap } from 'rxjs';
import * as v from 'valibot';
import { defineProvider, type Part, type Sample } from '../../runtime/provider';
import { NAME, NAME_RULE } from '../../runtime/catalog';
import { described, quoted, table } from '../../runtime/settings';
import { withOwnCodes } from './pattern';
import { isZone, followZone } from './zone';

const SHOWS_SECONDS = /%[-_0^]?[ScrsTX+]/;

const one = table({
  zone: v.optional(
    described(
      v.pipe(quoted(), v.check(isZone, 'a zone such as "Asia/Tokyo"')),
      "The time zone's name in the tz database, such as `Asia/Tokyo`.",
    ),
    'UTC',
  ),
  format: v.optional(
    described(
      quoted(),
      'A format as for `date`, without `%N`, widths and the flags `^` and `#`. Day and month names are in English.',
    ),
    '%H:%M',
  ),
});
type OneClock = v.InferOutput<typeof one>;

const partOf = (field: string, { zone, format }: OneClock): Part<unknown> => ({
  fields: { [field]: `The time in ${zone}.` },
  observe: (context) =>
    combineLatest([defer(() => import('strftime')), followZone(context, zone)]).pipe(
      switchMap(([{ default: strftime }, zoneAt]) =>
        context.clock.everyFromNow(SHOWS_SECONDS.test(format) ? 1000 : 60_000).pipe(
          startWith(undefined),
          map((): Sample => {
            const now = context.clock.now();
            const there = zoneAt(now);
            const pattern = withOwnCodes(format, now, there);
            // Not `tick`, which may wait for tmux's own next redraw.
            return {
              values: { [field]: strftime.timezone(there.offset)(pattern, new Date(now)) },
              cause: 'clock',
              urgency: 'timer' as const,
            };
          }),
        ),
      ),
    ),
});

const UTC = v.parse(one, {});

export const clock = defineProvider<{ clocks: Record<string, OneClock> }>({
  name: 'clock',
  description: 'The time in other time zones. Each `[clock.NAME]` section adds the field `NAME`.',
  scope: 'global',
  settings: v.pipe(
    v.record(
      v.pipe(v.string(), v.regex(NAME, `a name of ${NAME_RULE}`)),
      one,
      'sections such as [clock.NAME]',
    ),
    v.transform((clocks) => ({ clocks })),
  ),
  segment: { label: { plain: 'UTC', nerd: '\uf0ac' }, format: '{utc}' },
  parts: [partOf('utc', UTC)],
  partsFor: ({ clocks }) =>
    Object.entries({ utc: UTC, ...clocks }).map(([name, own]) => partOf(name, own)),
});
