import { filter, firstValueFrom, throwError, timeout, type Subscription } from 'rxjs';
import { LOADING } from '../../../streams/runtime/poll';
import type { Sample } from '../../../streams/runtime/provider';
import { placeName } from '../../../streams/runtime/place';
import { RecentMap } from '../../../streams/runtime/recent-map';
import type { Query, Runtime } from '../../../streams/runtime/runtime';

const LEASE_MS = 30_000;
const MOST_LEASES = 200;

export interface Lease {
  latest: Sample;
  /** When its directory was last reported as active. */
  touched: number;
  used: boolean;
  subscription?: Subscription;
}

/** A `get` keeps its provider running for a while, so that the next one is answered at once. */
export class Leases {
  private readonly leases = new RecentMap<string, Lease>(MOST_LEASES, (lease) =>
    lease.subscription?.unsubscribe(),
  );
  private timer?: Subscription;

  constructor(private readonly runtime: Runtime) {}

  hold(query: Query): Lease {
    const key = `${query.name} ${query.fields?.join() ?? ''} ${placeName(query.place)}`;
    let lease = this.leases.get(key);
    if (!lease) {
      const fresh: Lease = { latest: LOADING, used: true, touched: Date.now() };
      fresh.subscription = this.runtime.read(query).subscribe((sample) => (fresh.latest = sample));
      this.leases.set(key, (lease = fresh));
      this.timer ??= this.runtime.system.clock.every(LEASE_MS).subscribe(() => this.expire());
    }
    lease.used = true;
    return lease;
  }

  /** The first sample from now on that `wanted` accepts. It subscribes by itself, in case the lease expires. */
  async waitFor(query: Query, wanted: (sample: Sample) => boolean, ms: number): Promise<Sample> {
    const late = () =>
      throwError(
        () =>
          new Error(
            `${query.name} gave no value in ${ms / 1000} s; try again, or check it with \`statusd status\``,
          ),
      );
    return firstValueFrom(
      this.runtime.read(query).pipe(filter(wanted), timeout({ first: ms, with: late })),
    );
  }

  private expire(): void {
    for (const [key, lease] of this.leases) {
      if (!lease.used) {
        this.leases.delete(key);
        lease.subscription?.unsubscribe();
      }
      lease.used = false;
    }
    if (this.leases.size > 0) return;
    this.timer?.unsubscribe();
    this.timer = undefined;
  }
}
