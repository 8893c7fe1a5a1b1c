import { combineLatest, distinctUntilChanged, filter, map, of, type Observable } from 'rxjs';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import { throttle } from '../../../streams/operators/throttle';
import { NO_DATA } from '../../../streams/runtime/poll';
import type { Origin, Sample } from '../../../streams/runtime/provider';
import type { Binding } from './bindings';
import type { Source, SourceReader, Target } from '../demand/targets';

/** A provider that floods gets four repaints a second; a short burst goes through at once. */
const FLOOD = { ms: 250, burst: 8 };

/** Why a change is sent, and how soon. */
export interface Timing extends Required<Origin> {
  /** The value is still loading, so a better one will probably follow soon. */
  loading: boolean;
}

export interface Change extends Timing {
  target: Target;
  panes: readonly string[];
  /** Undefined keeps the text that tmux has. */
  text: string | undefined;
}

/** Runs a provider for each binding, and emits its samples with the binding's panes. */
export function samplesOf<T extends Source>(
  reader: SourceReader,
  bindings$: Observable<ReadonlyMap<string, Binding<T>>>,
) {
  const { runtime } = reader;
  return bindings$.pipe(
    mergeByKey(({ target, place }, key) => {
      const own$ = bindings$.pipe(
        map((bindings) => bindings.get(key)),
        filter((binding) => binding !== undefined),
      );
      const visible$ = own$.pipe(
        map(({ visible }) => visible),
        distinctUntilChanged(),
      );
      const panes$ = own$.pipe(
        map(({ panes }) => panes),
        distinctUntilChanged((a, b) => a.join() === b.join()),
      );
      const { provider: name, fields, scope } = target;
      // A dead pane has no directory.
      const samples$ =
        place.scope === 'path' && !place.path
          ? of(NO_DATA)
          : (target.read?.(place, visible$, reader) ??
            runtime.read({ name, fields, place, visible$ }));
      let previous: Sample | undefined;
      return combineLatest([
        samples$.pipe(throttle(FLOOD.ms, runtime.system.clock.scheduler, FLOOD.burst)),
        panes$,
      ]).pipe(
        map(([sample, panes]) => {
          const moved = previous === sample || (!previous && scope !== 'global');
          previous = sample;
          const cause = moved ? 'pane' : (sample.cause ?? (sample.error ? 'error' : 'start'));
          const urgency = moved ? 'event' : (sample.urgency ?? 'event');
          const timing: Timing = { cause, urgency, loading: sample.loading ?? false };
          return { key, target, panes, sample, timing };
        }),
      );
    }),
  );
}

/** Turns each binding's samples into text for its panes. */
export function changesOf(
  reader: SourceReader,
  bindings$: Observable<ReadonlyMap<string, Binding<Target>>>,
  onError: (name: string, error: unknown) => void,
): Observable<Change> {
  /** A value that cannot be drawn is blank, and the others are not affected. */
  function draw(target: Target, sample: Sample): string {
    try {
      return target.draw(sample);
    } catch (error) {
      onError(target.name, error);
      return '';
    }
  }

  return samplesOf(reader, bindings$).pipe(
    map(({ target, panes, sample, timing }) => {
      const text = draw(target, sample);
      const isKept = timing.loading && !text && target.scope === 'global';
      return { target, panes, text: isKept ? undefined : text, ...timing };
    }),
  );
}
