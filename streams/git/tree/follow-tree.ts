import { join } from 'node:path';
import {
  audit,
  timer,
  BehaviorSubject,
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  Observable,
  skip,
  Subject,
  switchMap,
  tap,
} from 'rxjs';
import { abortable } from '../../operators/abortable';
import { distinctJson } from '../../operators/distinct-json';
import { whileVisible } from '../../runtime/poll';
import { withinBudget, type Debounce } from '../../operators/within-budget';
import type { StreamContext } from '../../runtime/provider';
import { messageOf } from '../../system/errors';
import { clamp } from '../../text/numbers';
import { followHead } from '../head';
import type { Repository } from '../repository';
import { isOnRemoteDisk, recheckTriggers } from '../recheck';
import { Counter, type Tally } from './counter';
import { Coverage } from './coverage';
import { Pending, type Reason } from './pending';

/** The least time between two full counts that no file event caused. */
const RECHECK = { watched: 120_000, unwatched: 2000, perCost: 50 };

export type Count = { cause: string } & (
  | { tally: Tally; note?: string; error?: undefined }
  | { tally?: undefined; note?: undefined; error: string }
);

function follow(context: StreamContext, repository: Repository): Observable<Count> {
  const { root, gitDir } = repository;
  const { clock, watcher } = context;
  return new Observable((subscriber) => {
    const triggers = new Subject<Debounce>();
    const latest$ = new BehaviorSubject<{ files: string[]; gap?: string }>({ files: [] });
    let pending = new Pending();
    let whole = { at: -Infinity, cost: 0, isEnough: false };
    const recount = (reason: Reason, cause: string) => {
      pending.addReason(reason, cause);
      triggers.next(pending.debounce);
    };
    const changed = (path: string, moved: boolean) => {
      if (pending.addPath(path, moved, counter.ignored)) triggers.next(pending.debounce);
    };
    const coverage = new Coverage(context, root, {
      changed,
      lost: () => recount('lost', 'lost events'),
    });
    const counter: Counter = new Counter(context, repository, coverage);

    async function count(signal: AbortSignal): Promise<Count> {
      const { reason, paths, cause } = pending;
      pending = new Pending();
      const began = clock.now();
      try {
        const some = reason ? undefined : await counter.countSome(paths, signal);
        const search = reason !== 'index' || [...paths.values()].includes(true);
        const tally =
          some?.tally ?? (await counter.countAll({ search, rewatch: reason === 'lost' }, signal));
        for (const path of some?.again ?? []) changed(path, false);
        const { gap } = coverage;
        if (!some) {
          const isRemote = await isOnRemoteDisk(context, root);
          whole = { at: clock.now(), cost: clock.now() - began, isEnough: !gap && !isRemote };
        }
        latest$.next({ files: tally.rules.files, gap });
        const note =
          gap &&
          `${root} is not watched, because ${gap}; instead, git status runs every ${Math.ceil(rest() / 1000)} s while it is shown`;
        return { tally, cause, note };
      } catch (error) {
        whole = { at: clock.now(), cost: clock.now() - began, isEnough: false };
        pending.addReason('rules', cause);
        return { error: messageOf(error), cause };
      }
    }

    const rest = () =>
      Math.max(
        whole.isEnough && !coverage.gap ? RECHECK.watched : RECHECK.unwatched,
        RECHECK.perCost * whole.cost,
      );
    const ticks$ = latest$.pipe(
      map(({ gap }) => gap !== undefined),
      distinctUntilChanged(),
      switchMap((isPolled) =>
        isPolled ? whileVisible(context, clock.every(RECHECK.unwatched)) : EMPTY,
      ),
    );
    // A recheck that comes too soon is delayed, not dropped, or the last edit would never show.
    const recheck$ = merge(recheckTriggers(context, root), ticks$).pipe(
      filter(
        () =>
          whole.at > -Infinity && (!whole.isEnough || Math.abs(clock.now() - whole.at) >= rest()),
      ),
      audit(() => timer(clamp(whole.at + rest() - clock.now(), 0, rest()), clock.scheduler)),
    );
    // A hidden tree waits until it is shown or asked about, since there may be dozens.
    const missed$ = watcher.missed$.pipe(
      tap(() => (whole.isEnough = false)),
      audit(() => context.visible$.pipe(filter(Boolean))),
    );
    const rules$ = latest$.pipe(
      map(({ files }) => files),
      distinctJson(),
      switchMap((files) => merge(...files.map((path) => watcher.file(path).pipe(map(() => path))))),
    );
    const index = join(gitDir, 'index');
    const index$ = merge(
      watcher.file(index).pipe(map(() => index)),
      followHead(context, repository).pipe(
        skip(1),
        map(({ cause }) => cause),
      ),
    );
    const error = (cause: unknown) => subscriber.error(cause);
    triggers.pipe(withinBudget(() => abortable(count), clock.scheduler)).subscribe(subscriber);
    subscriber.add(index$.subscribe({ next: (cause) => recount('index', cause), error }));
    subscriber.add(rules$.subscribe((cause) => recount('rules', cause)));
    subscriber.add(merge(recheck$, missed$).subscribe(() => recount('rules', 'check')));
    recount('rules', 'start');
    return () => coverage.close();
  });
}

/** Counts a working tree after each change. The cost depends on the change, not on the tree's size. */
export function followTree(context: StreamContext, repository: Repository): Observable<Count> {
  return context.share(`tree ${repository.id}`, (shared) => follow(shared, repository));
}
