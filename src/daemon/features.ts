import {
  combineLatest,
  EMPTY,
  firstValueFrom,
  map,
  merge,
  skip,
  startWith,
  switchMap,
  type Observable,
} from 'rxjs';
import { shared } from '../../streams/operators/shared';
import type { EditorInput, FeatureContext, RunningFeature } from '../features/feature';
import { FEATURES } from '../features/registry';
import type { Server } from '../tmux/link/server';
import { combineEdits, type Edits } from '../tmux/overlay/edits';
import type { Failures } from './failures';

/** Starts every feature, and combines what they give. Each runs in its own error boundary. */
export function startFeatures(failures: Failures, context: Omit<FeatureContext, 'report'>) {
  const all = FEATURES.flatMap(({ name, start }) => {
    const report = (error: unknown) => failures.report(name, error);
    const running = failures.attempt(name, () => start({ ...context, report }));
    return running ? { name, report, ...running } : [];
  });
  const each = <T>(pick: (feature: RunningFeature) => Observable<T> | undefined) =>
    all.flatMap((feature) => pick(feature)?.pipe(failures.isolate(feature.name)) ?? []);

  const editors$ = combineLatest(
    all.flatMap(
      ({ name, report, edits$ }) =>
        edits$?.pipe(
          failures.isolate(name),
          startWith((): Edits => ({})),
          map((editor) => async (input: EditorInput): Promise<Edits> => {
            try {
              return await editor(input);
            } catch (error) {
              report(error);
              return {};
            }
          }),
        ) ?? [],
    ),
  ).pipe(shared());

  return {
    async editsFor(input: EditorInput): Promise<Edits> {
      const editors = await firstValueFrom(editors$);
      return combineEdits(await Promise.all(editors.map((editor) => editor(input))));
    },
    editsChanged$: editors$.pipe(skip(1)),
    requests: all.flatMap(({ requests }) => requests ?? []),
    effects$: merge(
      editors$,
      ...each(({ effects$ }) => effects$),
      ...each(
        ({ onScreen }) =>
          onScreen &&
          context.screen$.pipe(switchMap((screen) => (screen ? onScreen(screen) : EMPTY))),
      ),
    ),
    removeFiles(server: Server) {
      for (const { name, removeFiles } of all) failures.attempt(name, () => removeFiles?.(server));
    },
  };
}

export type Features = ReturnType<typeof startFeatures>;
