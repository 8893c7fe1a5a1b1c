import { resolve } from 'node:path';
import {
  defer,
  map,
  merge,
  of,
  scan,
  skip,
  startWith,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { expandHome, homeDirectory } from '../../system/directories';
import { followFiles, watchThroughLinks } from '../../operators/follow-files';
import { abortable } from '../../operators/abortable';
import { cache, type CacheEntry } from '../../operators/cache';
import { coalesce } from '../../operators/coalesce';
import { throttle } from '../../operators/throttle';
import { withRetries } from '../../operators/with-retries';
import { pathOf } from '../../runtime/place';
import { failure, LOADING, NO_DATA, tickWork, whileVisible, START, TICK } from '../../runtime/poll';
import type { Context, Provider, Sample, Values } from '../../runtime/provider';
import { RecentMap } from '../../runtime/recent-map';
import { splitLines } from '../../text/lines';
import { lastDrawn, splitRedrawnLines } from '../../text/redrawn';
import { ALL_FIELDS } from '../../runtime/segment';
import type { ProcessSpec } from '../../system/launch';
import { blockVariables } from './block-variables';
import { barOf, barSegment } from './other-bars';
import { valuesOfOutput, valuesOfRun } from './result';
import { scriptSettings, type ScriptConfig } from './settings';
import { type Origin } from '../../runtime/provider';

const STREAM_THROTTLE_MS = 250;
const WATCH_REST_MS = 200;
const FIRST_RETRY_MS = 2000;
const RETRY: Origin = { cause: 'retry', urgency: 'timer' };
const REMEMBERED_DIRECTORIES = 100;
const MOST_STREAM_FIELDS = 1000;

type ScriptContext = Context<ScriptConfig>;

function directoryOf({ place, env }: ScriptContext): string {
  return pathOf(place) || homeDirectory(env);
}

/** Undefined where the directory is gone. The check also keeps `spawn` off a hung mount. */
async function commandFor(
  name: string,
  context: ScriptContext,
  last: Values = {},
): Promise<ProcessSpec | undefined> {
  const { config, place, files } = context;
  const exists = (await files.stat(directoryOf(context)))?.isDirectory();
  if (!exists && pathOf(place)) return undefined;
  const cwd = exists ? directoryOf(context) : '/';
  const env = {
    ...(config.output === 'i3blocks' && blockVariables(name, config.interval, last, context.env)),
    PWD: cwd,
  };
  return { file: '/bin/sh', args: ['-c', config.command], cwd, env, tty: config.tty };
}

function fileChanges(context: ScriptContext): Observable<Origin> {
  const paths = context.config.watch.map((path) =>
    resolve(directoryOf(context), expandHome(context.env, path)),
  );
  return followFiles(context, async (reading) => {
    for (const path of paths) {
      await watchThroughLinks(context, reading, path);
      if ((await context.files.stat(path))?.isDirectory()) reading.watchDirectory(path);
    }
    return { cause: reading.trigger.cause };
  }).pipe(skip(1));
}

function observeRuns(
  name: string,
  context: ScriptContext,
  results: Map<string, CacheEntry<Values>>,
) {
  const { config, clock, place } = context;
  const runOnce = abortable(async (signal) => {
    const command = await commandFor(name, context, results.get(pathOf(place))?.value);
    if (!command) return {};
    const finished = await context.processes.run({
      ...command,
      timeout: config.timeout,
      signal,
      script: name,
    });
    return valuesOfRun(finished, config);
  });
  const slot = {
    get: () => results.get(pathOf(place)),
    set: (e: CacheEntry<Values>) => results.set(pathOf(place), e),
  };
  const answer = (origin: Origin): Observable<Sample> => {
    const shown = origin === START && !context.refreshing();
    const ttl = shown ? (config.ttl ?? config.interval) : origin === TICK ? (config.ttl ?? 0) : 0;
    // The published value stays during a run, so only a new subscription needs the old result.
    const staleWhileRevalidate = shown ? (config.stale_while_revalidate ?? Infinity) : 0;
    return runOnce.pipe(
      cache({ slot, ttl, staleWhileRevalidate, clock }),
      map(({ value, at, stale }) => ({ values: value, at, stale })),
    );
  };
  const run = (retries$: Observable<unknown>) =>
    merge(
      retries$.pipe(map(() => RETRY)),
      of(START),
      clock.every(config.interval).pipe(map(() => TICK)),
      fileChanges(context),
    ).pipe(
      coalesce((origin) => tickWork(context, origin, answer(origin)), {
        rest: (origin) => (origin === TICK ? 0 : WATCH_REST_MS),
        scheduler: clock.scheduler,
      }),
    );
  return withRetries(run, {
    isFailure: ({ error }) => error !== undefined,
    first: FIRST_RETRY_MS,
    interval: config.interval,
    scheduler: clock.scheduler,
  });
}

function observeStream(name: string, context: ScriptContext): Observable<Sample> {
  const { config, processes, clock } = context;
  // For Waybar, a carriage return separates the lines of a tooltip.
  const isRedrawn = !barOf(config.output);
  const split = isRedrawn ? splitRedrawnLines : splitLines;
  const next = (last: Sample, line: string): Sample => {
    try {
      // A line of `kv` sets one field and leaves the others.
      const adds = config.output === 'kv' && Object.keys(last.values).length < MOST_STREAM_FIELDS;
      return {
        values: {
          ...(adds ? last.values : {}),
          ...valuesOfOutput(isRedrawn ? lastDrawn(line) : line, config),
        },
        cause: 'line',
        urgency: 'timer',
      };
    } catch (error) {
      return line.trim() ? failure(error) : last;
    }
  };
  return abortable(() => commandFor(name, context)).pipe(
    switchMap((command) =>
      command ? processes.lines(command, split).pipe(scan(next, NO_DATA)) : of(NO_DATA),
    ),
    throttle(STREAM_THROTTLE_MS, clock.scheduler),
  );
}

/** The provider for one `[script.NAME]` section. */
export function scriptProvider(name: string, config?: ScriptConfig): Provider<ScriptConfig> {
  const results = new RecentMap<string, CacheEntry<Values>>(REMEMBERED_DIRECTORIES);
  const shown = new RecentMap<string, Values>(REMEMBERED_DIRECTORIES);
  const open = config?.output !== 'text';
  const bar = barOf(config?.output);
  return {
    name,
    description: 'A script from the config.',
    scope: config?.scope ?? 'global',
    settings: scriptSettings,
    keepsLastValues: config?.output !== 'waybar',
    aliases: bar && { value: bar.text, text: bar.text },
    openFields: open,
    segment: bar ? barSegment(bar) : open ? ALL_FIELDS : { format: '{value}' },
    parts: [
      {
        fields: open ? {} : { value: "The first line of the script's output." },
        observe(context) {
          const key = pathOf(context.place);
          const start = () =>
            context.config.stream
              ? observeStream(name, context)
              : observeRuns(name, context, results);
          // During a refresh, the last values stay until the script has printed new ones.
          const values = (context.refreshing() ? shown.get(key) : undefined) ?? {};
          return whileVisible(context, defer(start)).pipe(
            tap((sample) => sample.error ?? shown.set(key, sample.values)),
            startWith({ ...LOADING, values }),
          );
        },
      },
    ],
  };
}
