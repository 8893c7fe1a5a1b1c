import { filter, merge, type Observable } from 'rxjs';
import type { Catalog } from '../../streams/runtime/catalog';
import type { Connection } from './connection';
import { computeDemand, type Demand } from './demand';
import { readOptions } from './options';
import { requery } from './requery';

export const FORMATS_SUBSCRIPTION = 'statusd-formats';

export class Superseded extends Error {}

/** Reads demand from the formats now, when asked to, and within a second of any change to them. */
export function followDemand(
  connection: Connection,
  catalog: Catalog,
  settings$: Observable<unknown> & { value: { publish: readonly string[] } },
  restarted$: Observable<unknown>,
): Observable<Demand> {
  let last: Demand | undefined;
  const mentions = (provider: string) =>
    [...(last?.unresolved ?? []), ...(last?.wanted.map(({ name }) => name) ?? [])].some((name) =>
      name.startsWith(`@${provider}`),
    );
  const signals$ = merge(
    connection.changesOf(FORMATS_SUBSCRIPTION),
    catalog.changed$.pipe(filter((provider) => !last || mentions(provider))),
    settings$.pipe(filter(() => last !== undefined)),
    restarted$,
  );
  return requery(signals$, async () => {
    const { owner, options } = await readOptions((commands) => connection.send(commands));
    if (owner && owner !== String(process.pid))
      throw new Superseded(`daemon ${owner} has taken over`);
    const demand = computeDemand(options, catalog, settings$.value.publish);
    // Subscribing anew makes tmux report once more, which covers a change made since this read.
    const changed = JSON.stringify(demand) !== JSON.stringify(last);
    last = demand;
    await connection.send(demand.rewrites);
    if (changed || demand.rewrites.length > 0)
      connection.subscribe(FORMATS_SUBSCRIPTION, demand.fingerprint);
    return demand;
  });
}
