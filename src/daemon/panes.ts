import { BehaviorSubject, combineLatest, map, merge, Observable, of, switchMap } from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import type { PaneMap } from '../../streams/runtime/inputs';
import type { Screen } from '../features/feature';
import { sourcesIn, type Demand } from '../tmux/demand/demand';
import type { Detail } from '../tmux/view/panes';

type Need = 'panes' | 'commands';

/** Decides how much to ask tmux about its panes, from who needs them. */
export class PaneDemand {
  private readonly subscribers = new BehaviorSubject({ panes: 0, commands: 0 });

  /** Undefined while nothing depends on the panes. */
  detail(demand$: Observable<Pick<Demand, 'targets' | 'tables'>>): Observable<Detail | undefined> {
    return combineLatest([demand$, this.subscribers]).pipe(
      map(([demand, { panes, commands }]) => {
        const tabs = demand.tables.length > 0;
        const local = sourcesIn(demand).filter(({ scope }) => scope !== 'global');
        if (local.length + panes + commands === 0 && !tabs) return undefined;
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

  /** A feedback path: subscribing to this changes `detail`. */
  needing(need: Need): Observable<never> {
    const { subscribers } = this;
    const count = (step: number) =>
      subscribers.next({ ...subscribers.value, [need]: subscribers.value[need] + step });
    return new Observable(() => {
      count(1);
      return () => count(-1);
    });
  }

  /** The panes, for providers. */
  follow(screen$: Observable<Screen | undefined>, need: Need): Observable<PaneMap> {
    const panes$ = screen$.pipe(
      switchMap((screen) => screen?.view$.pipe(map(({ byId }) => byId)) ?? of(new Map())),
    );
    return merge(this.needing(need), panes$);
  }
}
