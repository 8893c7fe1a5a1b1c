import {
  BehaviorSubject,
  defer,
  distinctUntilChanged,
  EMPTY,
  ignoreElements,
  map,
  merge,
  share,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { isRunning } from '../../../streams/system/is-running';
import type { System } from '../../../streams/system/system';
import { printable, shorten } from '../../../streams/text/printable';
import type { Mark, MarkMap } from '../../../streams/providers/mark/states';

const CHECK_MS = 2000;
const LONGEST_TEXT = 200;

/** Each pane's mark, by its id. */
export class Marks {
  private readonly current = new BehaviorSubject<MarkMap>(new Map());
  /** Does not check processes, so it needs no timer. */
  readonly changes$ = this.current.asObservable();
  /** While this is subscribed to, a mark is cleared when its process ends. */
  readonly live$: Observable<MarkMap>;

  constructor({ clock }: System) {
    const checks$ = this.current.pipe(
      map((all) => [...all.values()].some(({ pid }) => pid)),
      distinctUntilChanged(),
      switchMap((hasPids) => (hasPids ? clock.everyFromNow(CHECK_MS) : EMPTY)),
      tap(() => this.all()),
      ignoreElements(),
      share(),
    );
    this.live$ = defer(() => (this.all(), merge(this.current, checks$)));
  }

  all(): MarkMap {
    this.drop((_, { pid }) => pid !== undefined && !isRunning(pid));
    return this.current.value;
  }

  set(pane: string, mark: Mark): void {
    const text = shorten(printable(mark.text), LONGEST_TEXT);
    this.current.next(new Map(this.current.value).set(pane, { ...mark, text }));
  }

  drop(isOver: (pane: string, mark: Mark) => boolean): void {
    const kept = [...this.current.value].filter(([pane, mark]) => !isOver(pane, mark));
    if (kept.length < this.current.value.size) this.current.next(new Map(kept));
  }
}
