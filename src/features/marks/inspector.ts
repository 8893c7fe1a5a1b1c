import {
  BehaviorSubject,
  defer,
  EMPTY,
  finalize,
  from,
  merge,
  startWith,
  switchMap,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import type { MarkMap } from '../../../streams/runtime/marks';
import { readClients } from '../../tmux/link/clients';
import { POLL_MS, type Client, type Send } from '../../tmux/link/connection';
import { requery } from '../../tmux/link/requery';
import { NoServer } from '../../tmux/link/server';
import type { FeatureContext, Screen } from '../feature';
import { AutomaticMarks } from './automatic';
import { hasEnded, type Moment } from './idle';
import { inspectionsDue } from './inspections-due';
import { readPanes } from './readings';
import type { Marks } from './store';

/** Asks tmux about the programs in the panes, and keeps the marks up to date with the answer. */
export class Inspector {
  /** The marks. Automatic ones are made only while this is subscribed to. */
  readonly marks$: Observable<MarkMap>;

  private readonly automatic: AutomaticMarks;
  private readonly isShown = new BehaviorSubject(false);
  private isPolled = false;
  private last?: Moment;

  constructor(
    private readonly store: Marks,
    private readonly context: FeatureContext,
  ) {
    this.automatic = new AutomaticMarks(store, context.catalog, context.system);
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

  /** If this fails, the marks that are known are still shown. */
  private async inspectOnce(): Promise<void> {
    try {
      await this.inspect((await this.context.tmux()).send);
    } catch (error) {
      if (!(error instanceof NoServer)) this.context.report(error);
    }
  }

  private async inspect(send: Send, earlier: readonly Client[] = []): Promise<void> {
    const at = this.context.system.clock.now();
    const [panes, clients] = await Promise.all([readPanes(send), readClients(send)]);
    const now = { at, panes, clients };
    if (this.isShown.value) this.automatic.update(now, [...earlier, ...clients]);
    this.store.drop((id, mark) => hasEnded(id, mark, this.last, now));
    this.last = now;
  }
}
