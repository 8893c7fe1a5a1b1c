import { combineLatest, filter, merge, type Observable } from 'rxjs';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { Connection } from '../link/seated/control-client';
import { computeDemand, type Demand } from './demand';
import { forPeople } from '../view/for-people';
import type { Sitting } from '../link/seated/keep-seat';
import { MARKS } from '../link/marks';
import { readOptions } from './options';
import { requery } from '../link/requery';

export const FORMATS_SUBSCRIPTION = 'statusd-formats';

/** These decide who publishes, where the link sits and how it redraws. */
const SERVER_STATE = `#{${MARKS.owner}}#{focus-events}#{status-interval}`;

export class Superseded extends Error {}

/** Reads demand from the formats now, when asked to, and within a second of any change to them. */
export function followDemand(
  connection: Connection,
  sitting$: Observable<Sitting>,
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
  const demand$ = requery(signals$, async () => {
    const { owner, options } = await readOptions((commands) => connection.send(commands));
    if (owner && owner !== String(process.pid)) {
      throw new Superseded(`daemon ${owner} has taken over`);
    }
    last = computeDemand(options, catalog, settings$.value.publish);
    await connection.send(last.rewrites);
    return last;
  });
  let subscribed = '';
  return combineLatest([demand$, forPeople(sitting$)], (demand, inTheirSessions) => {
    // Subscribing anew makes tmux report once more, which covers a change made since the read.
    const format = SERVER_STATE + inTheirSessions(demand.fingerprint);
    const state = JSON.stringify([demand, format]);
    if (state !== subscribed || demand.rewrites.length > 0) {
      connection.subscribe(FORMATS_SUBSCRIPTION, format);
    }
    subscribed = state;
    return demand;
  });
}
