import {
  BehaviorSubject,
  combineLatest,
  defer,
  EMPTY,
  exhaustMap,
  finalize,
  from,
  map,
  merge,
  mergeMap,
  skip,
  startWith,
  switchMap,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import type { AgentFacts, AgentMap, MarkMap } from '../../../streams/runtime/marks';
import { readClients } from '../../tmux/link/clients';
import { POLL_MS, type Client, type Send } from '../../tmux/link/connection';
import { requery } from '../../tmux/link/requery';
import { NoServer } from '../../tmux/link/server';
import type { FeatureContext, Screen } from '../feature';
import { AgentMarks } from './agents/agent-marks';
import { AutomaticMarks } from './automatic';
import { hasEnded } from './idle';
import { followUps, inspectionsDue } from './inspections-due';
import { nextMoment, type Moment } from './moment';
import { readPanes } from './readings';
import type { Marks } from './store';

/** With no client there are no polls to join, so the panes are read on a timer of their own. */
const UNATTENDED_MS = 4000;

/** Asks tmux about the programs in the panes, and keeps the marks up to date with the answer. */
export class Inspector {
  /** The marks. Automatic ones are made only while this is subscribed to. */
  readonly marks$: Observable<MarkMap>;
  /** The panes that have a coding agent, whatever it is doing. */
  readonly agents$: Observable<AgentMap>;
  readonly agents: AgentMarks;

  private readonly automatic: AutomaticMarks;
  private readonly isShown = new BehaviorSubject(false);
  private isPolled = false;
  private last?: Moment;

  constructor(
    private readonly store: Marks,
    private readonly context: FeatureContext,
  ) {
    this.automatic = new AutomaticMarks(store, context.catalog, context.system);
    this.agents = new AgentMarks(store, this.automatic.readTitle, context);
    // An idle agent that is killed changes no title, so nothing else would notice.
    this.agents$ = context.system.clock.everyFromNow(POLL_MS).pipe(
      startWith(undefined),
      exhaustMap(() => this.inspectOnce()),
      map(() => this.knownAgents()),
      distinctJson((agents) => [...agents]),
    );
    const shown$ = defer(() => (this.isShown.next(true), this.inspectOnce())).pipe(
      switchMap(() => store.live$),
      finalize(() => this.isShown.next(false)),
      shared(),
    );
    // With no client there are no polls, so a latecomer would get old marks.
    this.marks$ = defer(() =>
      this.isShown.value && !this.isPolled
        ? from(this.inspectOnce()).pipe(switchMap(() => shown$))
        : shown$,
    );
  }

  /** The inspections that go on whether or not a client is attached. */
  background(): Observable<unknown> {
    const { screen$, system } = this.context;
    const unattended$ = combineLatest([screen$, this.isShown]).pipe(
      switchMap(([screen, isShown]) =>
        isShown && !screen ? system.clock.everyFromNow(UNATTENDED_MS) : EMPTY,
      ),
    );
    const events$ = this.agents.sessions.pipe(skip(1));
    return merge(unattended$, followUps(this.store, events$, system.clock)).pipe(
      mergeMap(() => this.inspectOnce()),
    );
  }

  follow({ connection, clients$ }: Screen): Observable<unknown> {
    const { catalog, system } = this.context;
    // What happens while no mark is shown is missed, so what was known before must not outlast that.
    const forgetting$ = this.isShown.pipe(
      switchMap((isShown) => (isShown ? EMPTY : timer(POLL_MS, system.clock.scheduler))),
      tap(() => this.automatic.forget()),
    );

    return defer(() => {
      this.isPolled = true;
      // A poll gives its formats before its clients, so these are still those of the poll before.
      let earlier: readonly Client[] | undefined;
      const due$ = inspectionsDue(connection, this.store, catalog, this.isShown).pipe(
        withLatestFrom(clients$.pipe(startWith([]))),
        tap(([, clients]) => (earlier = clients)),
      );
      return merge(
        forgetting$,
        requery(due$, async () => earlier && this.inspect(connection.send, earlier)),
      );
    }).pipe(finalize(() => (this.isPolled = false)));
  }

  private knownAgents(): AgentMap {
    const agents = new Map<string, AgentFacts & { since?: number }>(this.automatic.agents());
    for (const [pane, { agent, task, at }] of this.agents.sessions.value) {
      agents.set(pane, { agent, task: agents.get(pane)?.task ?? task, since: at });
    }
    return agents;
  }

  /** If this fails, the marks that are known are still shown. */
  async inspectOnce(): Promise<void> {
    try {
      await this.inspect((await this.context.tmux()).send);
    } catch (error) {
      if (!(error instanceof NoServer)) this.context.report(error);
    }
  }

  private async inspect(send: Send, earlier: readonly Client[] = []): Promise<void> {
    const at = this.context.system.clock.now();
    const [panes, clients] = await Promise.all([readPanes(send), readClients(send)]);
    const { last } = this;
    const now = (this.last = nextMoment(last, { at, panes, clients }));
    const watchers = [...earlier, ...clients];
    if (this.isShown.value) this.automatic.update(last, now, watchers);
    this.store.drop((id, mark) => hasEnded(id, mark, last, now));
    await this.agents.update(last, now, watchers);
  }
}
