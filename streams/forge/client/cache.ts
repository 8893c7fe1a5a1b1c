import * as v from 'valibot';
import type { CacheEntry, CacheSlot } from '../../operators/cache';
import { RecentMap } from '../../runtime/recent-map';
import type { System } from '../../system/system';

const HELD_IN_MEMORY = 200;

/** Results by key, in memory and on disk. A file that does not fit its schema is ignored. */
export function createCache({ store }: System) {
  const held = new RecentMap<string, CacheEntry<unknown>>(HELD_IN_MEMORY);
  return <T>(key: string, schema: () => v.GenericSchema<unknown, T>): CacheSlot<T> => ({
    get() {
      if (!held.has(key)) {
        const stored = v.safeParse(v.object({ at: v.number(), value: schema() }), store.read(key));
        if (stored.success) held.set(key, stored.output);
      }
      return held.get(key) as CacheEntry<T> | undefined;
    },
    set(entry) {
      held.set(key, entry);
      store.write(key, entry);
    },
  });
}
