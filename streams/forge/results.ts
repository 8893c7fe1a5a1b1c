import * as v from 'valibot';
import type { CacheEntry, CacheSlot } from '../operators/cache';
import { RecentMap } from '../runtime/recent-map';
import type { System } from '../system/system';
import { SEVERITY } from '../providers/ci/checks';
import type { Found } from '../providers/ci/fetch-report';

const HELD_IN_MEMORY = 100;

export interface Result extends Found {
  /** When the forge first gave this answer. */
  since: number;
}

const storedEntry = () =>
  v.object({
    at: v.number(),
    value: v.object({
      since: v.number(),
      from: v.optional(v.string()),
      report: v.object({
        pushed: v.boolean(),
        url: v.string(),
        checks: v.array(
          v.object({ name: v.string(), state: v.picklist(SEVERITY), url: v.string() }),
        ),
      }),
    }),
  });

/** Results by key, in memory and on disk. */
export function createResults({ store }: System): (key: string) => CacheSlot<Result> {
  const held = new RecentMap<string, CacheEntry<Result>>(HELD_IN_MEMORY);
  return (key) => ({
    get() {
      if (!held.has(key)) {
        const stored = v.safeParse(storedEntry(), store.read(key));
        if (stored.success) held.set(key, stored.output);
      }
      return held.get(key);
    },
    set(entry) {
      held.set(key, entry);
      store.write(key, entry);
    },
  });
}
