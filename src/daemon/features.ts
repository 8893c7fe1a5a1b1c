import { EMPTY, merge, switchMap, type Observable } from 'rxjs';
import type { Inputs } from '../../streams/runtime/inputs';
import type { Runtime } from '../../streams/runtime/runtime';
import type { FeatureContext, RunningFeature, Screen } from '../features/feature';
import { FEATURES } from '../features/registry';
import type { FeatureSettings } from '../features/settings';
import { combined, noExtension } from '../tmux/demand/demand';
import type { Option } from '../tmux/demand/options';
import type { Server } from '../tmux/link/server';
import type { Failures } from './failures';

/** Starts every feature, and combines what they give. Each runs in its own error boundary. */
export function startFeatures(context: Omit<FeatureContext, 'report'>, failures: Failures) {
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
    inputs: all.reduce<Partial<Inputs>>((sofar, { inputs }) => ({ ...sofar, ...inputs }), {}),
    activity$: merge(...each(({ activity$ }) => activity$)),
    prompts$: merge(...each(({ prompts$ }) => prompts$)),
    outdated$: merge(...each(({ outdated$ }) => outdated$)),
    needsPanes: each(({ needsPanes$ }) => needsPanes$),
    requests: all.flatMap(({ requests }) => requests ?? []),
    run: (screen$: Observable<Screen | undefined>, runtime: Runtime) =>
      merge(
        ...each(({ effects$ }) => effects$),
        ...each(
          ({ onScreen }) =>
            onScreen &&
            screen$.pipe(switchMap((screen) => (screen ? onScreen(screen, runtime) : EMPTY))),
        ),
      ),
    removeFiles: (server: Server) => all.forEach(({ removeFiles }) => removeFiles?.(server)),
  };
}

export type Features = ReturnType<typeof startFeatures>;
