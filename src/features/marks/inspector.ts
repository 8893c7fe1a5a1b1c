import {
  BehaviorSubject,
  combineLatest,
  defer,
  distinctUntilChanged,
  EMPTY,
  filter,
  finalize,
  from,
  map,
  merge,
  pairwise,
  startWith,
  switchMap,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import { markConfigOf } from '../../../streams/providers/mark/settings';
import { isResult, type MarkMap } from '../../../streams/runtime/marks';
import { isLookingAt, readClients } from '../../tmux/link/clients';
import { POLL_MS, type Client, type Send } from '../../tmux/link/connection';
import { requery } from '../../tmux/link/requery';
import type { FeatureContext, Screen } from '../feature';
import { track, type Tracked } from './announced';
import { lastOutput, wasAnswered, type Moment } from './idle';
import { announcementsFormat, readPanes } from './readings';
import type { Marks } from './store';
import { scriptIn, titleReader } from './titles';

/** Asks tmux about the programs in the panes, to make automatic marks and to end idle ones. */
export class Inspector {
  /** The marks. Automatic ones are made only while this is subscribed to. */
  readonly marks$: Observable<MarkMap>;

  private readonly isShown = new BehaviorSubject(false);
  private isPolled = false;
  private tracked = new Map<string, Tracked>();
  private last?: Moment;
  private titles?: { rules: unknown; read: ReturnType<typeof titleReader> };

  constructor(
    private readonly store: Marks,
    private readonly context: FeatureContext,
  ) {
    const shown$ = defer(() => (this.isShown.next(true), this.refresh())).pipe(
      switchMap(() => store.live$),
      finalize(() => this.isShown.next(false)),
      shared(),
    );
    // With no client there are no polls, so a latecomer would get old marks.
    this.marks$ = defer(() =>
      this.isShown.value && !this.isPolled
        ? from(this.refresh()).pipe(switchMap(() => shown$))
        : shown$,
    );
  }

  /** Inspects the panes when a poll finds a new announcement, and on every poll while a mark could end. */
  follow({ connection: { send, server, snapshots }, clients$ }: Screen): Observable<unknown> {
    const config$ = this.context.catalog.follow('mark').pipe(map(markConfigOf));
    const needs$ = combineLatest([this.isShown, config$, this.store.changes$]).pipe(
      map(([isShown, { auto }, marks]) => {
        const open = [...marks.values()].filter(
          (mark) => !isResult(mark) && (mark.idle || (isShown && mark.isAutomatic)),
        );
        return {
          isAuto: isShown && auto === true,
          hasOpen: open.length > 0,
          // The user is probably idle, waiting for just this.
          isUrgent: open.some(({ state }) => state === 'working'),
        };
      }),
      distinctJson(),
    );
    const polls$ = needs$.pipe(
      switchMap(({ isAuto, hasOpen, isUrgent }) => {
        if (!isAuto && !hasOpen) return EMPTY;
        const values$ = snapshots.watch(
          isAuto ? announcementsFormat(server.version) : '',
          isUrgent,
        );
        return hasOpen ? values$ : values$.pipe(distinctUntilChanged());
      }),
    );
    // Keys that were pressed before a question must not count as its answer.
    const questions$ = this.store.explicit$.pipe(
      startWith<MarkMap>(new Map()),
      pairwise(),
      filter(([before, after]) =>
        [...after].some(
          ([pane, mark]) => mark.idle && mark.state === 'waiting' && mark !== before.get(pane),
        ),
      ),
    );
    const settings$ = combineLatest([this.isShown, config$]).pipe(filter(([isShown]) => isShown));

    // What happens while no mark is shown is missed, so what was known before must not outlast that.
    const forgetting$ = this.isShown.pipe(
      switchMap((isShown) =>
        isShown ? EMPTY : timer(POLL_MS, this.context.system.clock.scheduler),
      ),
      tap(() => this.forget()),
    );

    return defer(() => {
      this.isPolled = true;
      // A poll gives its formats before its clients, so these are still those of the poll before.
      let earlier: readonly Client[] | undefined;
      const due$ = merge(polls$, questions$, settings$).pipe(
        withLatestFrom(clients$.pipe(startWith([]))),
        tap(([, clients]) => (earlier = clients)),
      );
      return merge(
        forgetting$,
        requery(due$, async () => earlier && this.inspect(send, earlier)),
      );
    }).pipe(finalize(() => (this.isPolled = false)));
  }

  private async refresh(): Promise<void> {
    try {
      await this.inspect((await this.context.tmux()).send);
    } catch {
      // With no tmux to ask, the marks that are known are all there is.
    }
  }

  private async inspect(send: Send, earlier: readonly Client[] = []): Promise<void> {
    const at = this.context.system.clock.now();
    const [panes, clients] = await Promise.all([readPanes(send), readClients(send)]);
    const moment = { at, panes, clients };
    if (this.isShown.value) this.announce(moment, [...earlier, ...clients]);
    this.store.drop((id, mark) => {
      const pane = panes.get(id);
      if (!pane) return mark.at < at;
      if (!mark.idle) return false;
      if (mark.state === 'working') {
        return at - Math.max(mark.at, 1000 * (lastOutput(pane, moment) + 1)) >= mark.idle;
      }
      return (
        this.last !== undefined && this.last.at >= mark.at && wasAnswered(id, this.last, moment)
      );
    });
    this.last = moment;
  }

  private forget(): void {
    this.tracked = new Map();
    this.store.drop((_, { isAutomatic }) => isAutomatic === true);
  }

  private announce({ at, panes }: Moment, watchers: readonly Client[]): void {
    const { store, tracked } = this;
    const {
      auto,
      titles = {},
      longerThan = Infinity,
    } = markConfigOf(this.context.catalog.builtIn('mark'));
    if (!auto) {
      this.forget();
      return;
    }
    this.tracked = new Map();

    const { kernel, warn } = this.context.system;
    if (this.titles?.rules !== titles) {
      this.titles = {
        rules: titles,
        read: titleReader(titles, (pane) => scriptIn(kernel, pane), warn),
      };
    }
    for (const [id, pane] of panes) {
      const before = tracked.get(id);
      const now = track(before, pane, this.titles.read(pane), { now: at, longerThan });
      this.tracked.set(id, now);
      const isUnseen = now.result && !watchers.some((client) => isLookingAt(client, pane));
      const mark = now.ongoing ?? (isUnseen ? now.result : undefined);
      if (isUnseen || JSON.stringify(now.ongoing) !== JSON.stringify(before?.ongoing)) {
        store.setAutomatic(id, mark && { ...mark, at, isAutomatic: true });
      }
    }
  }
}
