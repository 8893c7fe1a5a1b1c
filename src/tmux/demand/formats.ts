import { defer, filter, firstValueFrom, merge, skip, type Observable } from 'rxjs';
import type { Catalog } from '../../../streams/runtime/catalog';
import { whereverAttached, type Connection } from '../link/connection';
import { requeryOnChange } from '../link/requery';
import { computeDemand, type Demand } from './demand';
import { readOptions } from './options';

export interface Sources {
  catalog: Catalog;
  /** Replays the latest. */
  settings$: Observable<{ publish: readonly string[]; adopt: boolean }>;
  looks$: Observable<unknown>;
  restarted$: Observable<unknown>;
}

const mentions = ({ unresolved, wanted }: Demand, provider: string) =>
  [...unresolved, ...wanted.map(({ name }) => name)].some((name) =>
    name.startsWith(`@${provider}`),
  );

/** Reads demand from the formats now, when asked to, and when a look finds them changed. */
export function followDemand(
  { send, changed$ }: Connection,
  { catalog, settings$, looks$, restarted$ }: Sources,
): Observable<Demand> {
  return defer(() => {
    let last: Demand | undefined;
    const signals$ = merge(
      catalog.changed$.pipe(filter((provider) => !last || mentions(last, provider))),
      settings$.pipe(skip(1)),
      restarted$,
    );
    // Another session or window may have formats of its own.
    return requeryOnChange<Demand>(send, merge(looks$, changed$), signals$, {
      async ask() {
        const options = await readOptions(send);
        const { publish, adopt } = await firstValueFrom(settings$);
        last = computeDemand(options, catalog, publish, adopt);
        await send(last.rewrites);
        return last;
      },
      summary: ({ fingerprint }) => whereverAttached(fingerprint),
      unsettles: ({ rewrites }) => rewrites.length > 0,
    });
  });
}
