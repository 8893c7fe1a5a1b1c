import { Observable, type OperatorFunction, type Subscription } from 'rxjs';

/**
 * Keeps one inner subscription for each key of the latest map. New keys start before old ones
 * end, so that whatever the two share stays alive.
 */
export function mergeByKey<Item, Out>(
  project: (item: Item, key: string) => Observable<Out>,
): OperatorFunction<ReadonlyMap<string, Item>, Out> {
  return (source) =>
    new Observable<Out>((subscriber) => {
      const running = new Map<string, Subscription>();
      const error = (cause: unknown) => subscriber.error(cause);
      const forward = { next: (value: Out) => subscriber.next(value), error };
      const subscription = source.subscribe({
        error,
        next(items) {
          for (const [key, item] of items) {
            if (!running.has(key)) running.set(key, project(item, key).subscribe(forward));
          }
          for (const [key, inner] of running) {
            if (items.has(key)) continue;
            running.delete(key);
            inner.unsubscribe();
          }
        },
      });
      return () => {
        subscription.unsubscribe();
        for (const inner of running.values()) inner.unsubscribe();
      };
    });
}
