import { EMPTY, merge, switchMap, type Observable } from 'rxjs';
import type { FeatureContext, RunningFeature } from '../features/feature';
import { FEATURES } from '../features/registry';
import type { FeatureSettings } from '../features/settings';
import { combined, noExtension } from '../tmux/demand/demand';
import type { Option } from '../tmux/demand/options';
import type { Server } from '../tmux/link/server';
import type { Failures } from './failures';

/** Starts every feature, and combines what they give. Each runs in its own error boundary. */
export function startFeatures(failures: Failures, context: Omit<FeatureContext, 'report'>) {
  const all = FEATURES.map((feature) => ({
    name: feature.name,
    ...feature.start({ ...context, report: (error) => failures.report(feature.name, error) }),
  }));
  const each = <T>(pick: (feature: RunningFeature) => Observable<T> | undefined) =>
    all.flatMap((feature) => pick(feature)?.pipe(failures.isolate(feature.name)) ?? []);

  function extend(options: readonly Option[], settings: FeatureSettings, server: Server) {
    return all.reduce((sofar, { name, extend }) => {
      try {
        return extend ? combined(sofar, extend(sofar.options, settings, server)) : sofar;
      } catch (error) {
        failures.report(name, error);
        return sofar;
      }
    }, noExtension(options));
  }

  return {
    extend,
    outdated$: merge(...each(({ outdated$ }) => outdated$)),
    requests: all.flatMap(({ requests }) => requests ?? []),
    effects$: merge(
      ...each(({ effects$ }) => effects$),
      ...each(
        ({ onScreen }) =>
          onScreen &&
          context.screen$.pipe(switchMap((screen) => (screen ? onScreen(screen) : EMPTY))),
      ),
    ),
    removeFiles: (server: Server) => all.forEach(({ removeFiles }) => removeFiles?.(server)),
  };
}

export type Features = ReturnType<typeof startFeatures>;
