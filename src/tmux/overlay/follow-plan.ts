import { defer, filter, merge, type Observable } from 'rxjs';
import type { Catalog } from '../../../streams/runtime/catalog';
import { whereverAttached, type Connection } from '../link/connection';
import { requeryOnChange } from '../link/requery';
import { sourcesIn, type Demand } from '../demand/demand';
import { readOptions, type Option } from '../demand/options';
import type { Plan } from './plan';

export interface PlanInputs {
  catalog: Catalog;
  /** Emits when the plan may have changed for a reason outside tmux. */
  outdated$: Observable<unknown>;
  planOf: (options: readonly Option[]) => Promise<Plan>;
  onRewriteError: (error: unknown) => void;
}

const mentions = (demand: Demand, provider: string) =>
  sourcesIn(demand).some((source) => source.provider === provider) ||
  [...demand.unresolved, ...demand.targets.map(({ name }) => name)].some((name) =>
    name.startsWith(`@${provider}`),
  );

/** Reads and edits the options now, when the plan is outdated, and when a poll finds them changed. */
export function followPlan(
  connection: Connection,
  { catalog, outdated$, planOf, onRewriteError }: PlanInputs,
): Observable<Plan> {
  const { send } = connection;
  return defer(() => {
    let last: Plan | undefined;
    const changed$ = catalog.changed$.pipe(filter((provider) => !last || mentions(last, provider)));
    return requeryOnChange<Plan>(connection, merge(changed$, outdated$), {
      async ask() {
        last = await planOf(await readOptions(send));
        await send(last.commands).catch(onRewriteError);
        return last;
      },
      summary: ({ fingerprint }) => whereverAttached(fingerprint),
      changesSummary: ({ commands }) => commands.length > 0,
    });
  });
}
