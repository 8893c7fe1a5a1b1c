import {
  connect,
  filter,
  map,
  merge,
  NEVER,
  of,
  startWith,
  switchMap,
  takeUntil,
  tap,
  timer,
  type MonoTypeOperatorFunction,
  type Observable,
  type SchedulerLike,
} from 'rxjs';
import { abortable } from '../../operators/abortable';
import { pathOf } from '../../runtime/place';
import { LOADING, NO_DATA, whileVisible } from '../../runtime/poll';
import type { Context, Provider, Sample, Segment } from '../../runtime/provider';
import { RecentMap } from '../../runtime/recent-map';
import { afterFailure, supervise } from '../../runtime/supervise';
import { homeDirectory } from '../../system/directories';
import { followVersions, type Version } from './follow';
import type { Declaration } from './messages';
import type { PluginProcess } from './process';
import { pluginSettings, type PluginConfig } from './settings';

/** A plugin usually starts in less, so its last values are not dimmed at each switch of window. */
const STALE_AFTER_MS = 1000;
const REMEMBERED_PLACES = 100;
/** No field can have this name, so nothing is drawn until the plugin has said how. */
const UNDECLARED: Segment<unknown> = { format: '{-}' };

const createMemory = () => new RecentMap<string, Sample>(REMEMBERED_PLACES);

/** Begins with the last values, and marks them stale if new ones are slow to come. */
export function startWithLast(
  { values, at, stale }: Sample,
  scheduler: SchedulerLike,
): MonoTypeOperatorFunction<Sample> {
  const last = { values, at, stale, loading: true };
  const late$ = timer(STALE_AFTER_MS, scheduler).pipe(
    filter(() => Object.keys(values).length > 0),
    map(() => ({ ...last, stale: true })),
  );
  return connect((samples$) => merge(of(last), late$.pipe(takeUntil(samples$)), samples$));
}

function observe(name: string, known: Declaration | undefined, context: Context<PluginConfig>) {
  const { config, place, clock, files, env } = context;
  const path = pathOf(place);

  function watch(running: PluginProcess): Observable<Sample> {
    const { declaration } = running;
    if (JSON.stringify(declaration) !== JSON.stringify(known)) {
      // This ends the present stream, so it must not happen while that is being subscribed to.
      queueMicrotask(() => context.redeclare(pluginProvider(name, declaration)));
      return of(LOADING);
    }
    // Asked for before the scope was known. The caller is about to ask again.
    if (place.scope !== declaration.scope) return of(LOADING);
    if (!path) return running.watch(homeDirectory(env), config.options);
    return abortable(() => files.stat(path)).pipe(
      switchMap((stats) => (stats ? running.watch(path, config.options) : of(NO_DATA))),
    );
  }

  // Supervised inside the watch on its files, so that a save does not wait for the next retry.
  const samplesOf = (version: Version) =>
    supervise(() => version.pipe(switchMap(watch)), clock).pipe(filter(({ loading }) => !loading));

  const memory = context.singleton(createMemory);
  const key = JSON.stringify([name, config.module, config.options, path]);
  const remember = (sample: Sample) =>
    memory.set(key, sample.error ? afterFailure(sample, memory.get(key)) : sample);
  const versions$ = context.share(`plugin ${name} ${config.module}`, (shared) =>
    followVersions(shared, config.module, context.log),
  );
  const samples$ = versions$.pipe(
    map(samplesOf),
    startWith(NEVER),
    switchMap((fresh$: Observable<Sample>) =>
      fresh$.pipe(tap(remember), startWithLast(memory.get(key) ?? NO_DATA, clock.scheduler)),
    ),
  );
  const values = memory.get(key)?.values ?? {};
  return whileVisible(context, samples$).pipe(startWith({ ...LOADING, values }));
}

function segmentOf(name: string, { label, icon, format }: Declaration['segment']) {
  const labelOr = (plain: string) => ({ plain, nerd: icon ?? plain });
  return { format, label: labelOr(label ?? ''), partLabel: labelOr(label ?? name.toUpperCase()) };
}

/**
 * The provider for one `[plugin.NAME]` section. Only running the plugin tells its scope, fields and
 * segment, so it is declared again once it has loaded. Any field counts as demand for it, since
 * the file may have gained that field while it was not running.
 */
export function pluginProvider(name: string, declaration?: Declaration): Provider<PluginConfig> {
  return {
    name,
    description: 'A plugin from the config.',
    scope: declaration?.scope ?? 'global',
    settings: pluginSettings,
    keepsLastValues: true,
    openFields: true,
    segment: declaration ? segmentOf(name, declaration.segment) : UNDECLARED,
    parts: [
      {
        fields: declaration?.fields ?? {},
        observe: (context) => observe(name, declaration, context),
      },
    ],
  };
}
