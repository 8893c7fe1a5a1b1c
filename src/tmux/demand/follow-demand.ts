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
  restarted$: Observable<unknown>;
  /** Gets the errors that demand can do without. */
  onError: (feature: string, error: unknown) => void;
}

const mentions = ({ unresolved, wanted }: Demand, provider: string) =>
  [...unresolved, ...wanted.map(({ name }) => name)].some((name) =>
    name.startsWith(`@${provider}`),
  );

/** Reads demand from the formats now, when asked to, and when a poll finds them changed. */
export function followDemand(
  connection: Connection,
  { catalog, settings$, restarted$, onError }: Sources,
): Observable<Demand> {
  const { send } = connection;
  return defer(() => {
    let last: Demand | undefined;
    const signals$ = merge(
      catalog.changed$.pipe(filter((provider) => !last || mentions(last, provider))),
      settings$.pipe(skip(1)),
      restarted$,
    );
    return requeryOnChange<Demand>(connection, signals$, {
      async ask() {
        const options = await readOptions(send);
        const { publish, adopt } = await firstValueFrom(settings$);
        try {
          last = computeDemand(options, catalog, publish, adopt);
        } catch (error) {
          last = computeDemand(options, catalog, publish, false);
          onError('adopt', error);
        }
        await send(last.rewrites).catch((error: unknown) => onError('format rewriting', error));
        return last;
      },
      summary: ({ fingerprint }) => whereverAttached(fingerprint),
      unsettles: ({ rewrites }) => rewrites.length > 0,
    });
  });
}
