import type { GenericSchema } from 'valibot';
import type { Sample } from '../../runtime/provider';
import type { Requester } from '../client/requester';
import type { Host } from '../forge';
import type { PollTiming } from './timing';

/** Something on a forge that is polled, such as the checks of a commit. */
export interface Resource<T> {
  topic: string;
  /** Its cache keys. The first is written; all are read. */
  keys: readonly [string, ...string[]];
  /** What else `fetch` or `maxAge` depends on. Only equal variants share a poller. */
  variant?: unknown;
  /** A result that was cached before this time is fetched again. */
  outdatedBefore?: number;
  hosts: readonly Host[];
  ttl: number;
  schema: () => GenericSchema<unknown, T>;
  fetch: (requester: Requester, previous: T | undefined) => Promise<T>;
  /** How long a result stays fresh. */
  maxAge: (result: T, timing: PollTiming) => number;
  /** True for a cached result that may be shown only if fetching it again fails. */
  mustRevalidate?: (result: T) => boolean;
}

export interface PollUpdate<T> extends Omit<Sample, 'values'> {
  /** `since`: when the forge first gave it. */
  result?: T & { since?: number };
}
