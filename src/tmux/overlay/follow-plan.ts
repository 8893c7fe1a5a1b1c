import { defer, filter, merge, type Observable } from 'rxjs';
import type { Catalog } from '../../../streams/runtime/catalog';
import { whereverAttached, type Connection } from '../link/connection';
import { requeryOnChange } from '../link/requery';
import { sourcesIn, type Demand } from '../demand/demand';
import { readOptions, type Option } from '../demand/options';

export interface DemandInputs {
  catalog: Catalog;
  /** Emits when demand may have changed for a reason outside tmux. */
  outdated$: Observable<unknown>;
  demandOf: (options: readonly Option[]) => Promise<Demand>;
  onRewriteError: (error: unknown) => void;
}

const mentions = (demand: Demand, provider: string) =>
  sourcesIn(demand).some((source) => source.provider === provider) ||
  [...demand.unresolved, ...demand.targets.map(({ name }) => name)].some((name) =>
    name.startsWith(`@${provider}`),
  );

/** Reads demand from the formats now, when it is outdated, and when a poll finds them changed. */
export function followDemand(
  connection: Connection,
  { catalog, outdated$, demandOf, onRewriteError }: DemandInputs,
): Observable<Demand> {
  const { send } = connection;
  return defer(() => {
    let last: Demand | undefined;
    const changed$ = catalog.changed$.pipe(filter((provider) => !last || mentions(last, provider)));
    return requeryOnChange<Demand>(connection, merge(changed$, outdated$), {
      async ask() {
        last = await demandOf(await readOptions(send));
        await send(last.rewrites).catch(onRewriteError);
        return last;
      },
      summary: ({ fingerprint }) => whereverAttached(fingerprint),
      changesSummary: ({ rewrites }) => rewrites.length > 0,
    });
  });
}
