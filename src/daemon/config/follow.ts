import {
  BehaviorSubject,
  combineLatest,
  filter,
  firstValueFrom,
  map,
  scan,
  startWith,
  tap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { System } from '../../../streams/system/system';
import type { TmuxSettings } from '../../tmux/demand/options';
import { withTmuxSettings } from './from-tmux';
import { followConfigFile } from './load';
import type { Config } from './parse';

/** The config file, overridden by tmux's `@statusd-` options. The catalog is kept in step with it. */
export function followConfig(
  system: System,
  catalog: Catalog,
  first: Config,
  reloads$: Observable<unknown>,
) {
  // A feedback path: the settings choose the link, and more settings are read through the link.
  const fromTmux$ = new BehaviorSubject<TmuxSettings>({});
  const file$ = followConfigFile(system, first, reloads$).pipe(startWith(first));
  const applied$ = combineLatest([file$, fromTmux$.pipe(distinctJson())]).pipe(
    scan(
      (last, [file, fromTmux]) => ({
        config: withTmuxSettings(file, fromTmux, last.config.settings.theme),
        fromTmux,
      }),
      { config: first, fromTmux: fromTmux$.value },
    ),
    tap(({ config }) => catalog.configure(config.sources)),
    shared(),
  );

  /** Resolves once the config and the catalog include these options. */
  async function applyTmuxSettings(given: TmuxSettings) {
    fromTmux$.next(given);
    const including$ = applied$.pipe(
      filter(({ fromTmux }) => JSON.stringify(fromTmux) === JSON.stringify(given)),
    );
    return (await firstValueFrom(including$)).config.settings;
  }
  return { config$: applied$.pipe(map(({ config }) => config)), applyTmuxSettings };
}
