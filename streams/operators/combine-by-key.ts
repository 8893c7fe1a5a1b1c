import { connect, map, merge, scan, type Observable, type OperatorFunction } from 'rxjs';
import { mergeByKey } from './merge-by-key';

/**
 * As `mergeByKey`, but emits the latest value of every key together. A key is left out until its
 * stream has emitted, and is forgotten when the source no longer has it.
 */
export function combineByKey<Item, Out>(
  project: (item: Item) => Observable<Out>,
): OperatorFunction<ReadonlyMap<string, Item>, ReadonlyMap<string, Out>> {
  type Latest = ReadonlyMap<string, Out>;
  const keeping = (items: ReadonlyMap<string, Item>) => (latest: Latest) =>
    new Map([...latest].filter(([key]) => items.has(key)));
  const setting = (key: string) => (value: Out) => (latest: Latest) =>
    new Map(latest).set(key, value);
  return connect((items$) =>
    merge(
      items$.pipe(mergeByKey((item, key) => project(item).pipe(map(setting(key))))),
      items$.pipe(map(keeping)),
    ).pipe(scan((latest: Latest, update) => update(latest), new Map())),
  );
}
