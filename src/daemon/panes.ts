import {
  BehaviorSubject,
  combineLatest,
  defer,
  finalize,
  map,
  of,
  switchMap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import type { PaneMap } from '../../streams/runtime/inputs';
import type { Screen } from '../features/feature';
import { sourcesIn, type Demand } from '../tmux/demand/demand';
import type { Detail } from '../tmux/view/panes';

/** Decides how much to ask tmux about its panes, from who needs them. */
export class PaneDemand {
  private readonly subscribers = new BehaviorSubject({ panes: 0, commands: 0 });

  constructor(private readonly otherNeeds: readonly Observable<boolean>[]) {}

  /** Undefined while nothing depends on the panes. */
  detail(demand$: Observable<Pick<Demand, 'targets' | 'tables'>>): Observable<Detail | undefined> {
    return combineLatest([demand$, this.subscribers, combineLatest(this.otherNeeds)]).pipe(
      map(([demand, { panes, commands }, others]) => {
        const tabs = demand.tables.length > 0;
        const local = sourcesIn(demand).filter(({ scope }) => scope !== 'global');
        if (local.length + panes + commands === 0 && !tabs && !others.includes(true)) {
          return undefined;
        }
        const byDirectory = local.filter(({ scope, locate }) => scope !== 'pane' || locate);
        return {
          allWindows: byDirectory.some(({ use }) => use?.allWindows),
          commands: commands > 0,
          tabs,
        };
      }),
      distinctJson((detail) => [detail]),
    );
  }

  /** The panes, for providers. A feedback path: subscribing to this changes `detail`. */
  follow(screen$: Observable<Screen | undefined>, need: 'panes' | 'commands'): Observable<PaneMap> {
    const { subscribers } = this;
    const count = (step: number) =>
      subscribers.next({ ...subscribers.value, [need]: subscribers.value[need] + step });
    return defer(() => (count(1), screen$)).pipe(
      switchMap((screen) => screen?.view$.pipe(map(({ byId }) => byId)) ?? of(new Map())),
      finalize(() => count(-1)),
    );
  }
}
