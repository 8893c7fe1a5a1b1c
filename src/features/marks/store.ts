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
import { isResult, sinceOf, type Mark, type MarkMap } from '../../../streams/runtime/marks';

const CHECK_MS = 2000;
const LONGEST_TEXT = 200;

export const asLine = (text: string) => shorten(printable(text), LONGEST_TEXT);

interface Layers {
  /** From `statusd mark` and the shell hook. These win, unless the pane says that it is waiting. */
  explicit: MarkMap;
  /** From what programs tell tmux. */
  automatic: MarkMap;
}

function merged({ explicit, automatic }: Layers): MarkMap {
  const all = new Map(automatic);
  for (const [pane, mark] of explicit) {
    const below = automatic.get(pane);
    if (below?.state === 'waiting' && mark.state !== 'waiting') continue;
    const progress = mark.state === 'working' ? below?.progress : undefined;
    all.set(pane, progress === undefined ? mark : { ...mark, progress });
  }
  return all;
}

/** A state that goes on keeps its age. Each result is a new one. */
function withMark(marks: MarkMap, pane: string, mark: Mark): MarkMap {
  const before = marks.get(pane);
  const since = before?.state === mark.state && !isResult(mark) ? sinceOf(before) : mark.since;
  const { text, task, detail } = mark;
  const texts = {
    text: asLine(text),
    task: task && asLine(task),
    detail: detail && asLine(detail),
  };
  return new Map(marks).set(pane, { ...mark, ...texts, since });
}

type Test = (pane: string, mark: Mark) => boolean;

function without(marks: MarkMap, isOver: Test): MarkMap {
  const kept = [...marks].filter(([pane, mark]) => !isOver(pane, mark));
  return kept.length < marks.size ? new Map(kept) : marks;
}

/** Each pane's mark, by its id. */
export class Marks {
  private readonly layers = new BehaviorSubject<Layers>({
    explicit: new Map(),
    automatic: new Map(),
  });
  /** These two do not check processes, so they need no timer. */
  readonly changes$ = this.layers.pipe(map(merged));
  readonly explicit$ = this.layers.pipe(
    map(({ explicit }) => explicit),
    distinctUntilChanged(),
  );
  /** While this is subscribed to, a mark is cleared when its process ends. */
  readonly live$: Observable<MarkMap>;

  constructor({ clock }: System) {
    const checks$ = this.explicit$.pipe(
      map((all) => [...all.values()].some(({ pid }) => pid)),
      distinctUntilChanged(),
      switchMap((hasPids) => (hasPids ? clock.everyFromNow(CHECK_MS) : EMPTY)),
      tap(() => this.explicit()),
      ignoreElements(),
      share(),
    );
    this.live$ = defer(() => (this.explicit(), merge(this.changes$, checks$)));
  }

  explicit(): MarkMap {
    this.drop((_, { pid }) => pid !== undefined && !isRunning(pid));
    return this.layers.value.explicit;
  }

  set(pane: string, mark: Mark): void {
    const { explicit, automatic } = this.layers.value;
    this.update({
      explicit: withMark(explicit, pane, mark),
      automatic: without(automatic, (id, other) => id === pane && isResult(other)),
    });
  }

  /** A result is not kept beneath an explicit mark, since it would appear long after it happened. */
  setAutomatic(pane: string, mark: Mark | undefined): void {
    const { explicit, automatic } = this.layers.value;
    const isKept = mark && !(isResult(mark) && explicit.has(pane));
    this.update({
      explicit,
      automatic: isKept ? withMark(automatic, pane, mark) : without(automatic, (id) => id === pane),
    });
  }

  drop(isOver: Test): void {
    const { explicit, automatic } = this.layers.value;
    this.update({ explicit: without(explicit, isOver), automatic: without(automatic, isOver) });
  }

  private update(next: Layers): void {
    const { explicit, automatic } = this.layers.value;
    if (next.explicit !== explicit || next.automatic !== automatic) this.layers.next(next);
  }
}
