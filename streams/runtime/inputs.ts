import { BehaviorSubject, defer, distinctUntilChanged, finalize, map, type Observable } from 'rxjs';

/** What tmux says of a pane. */
export interface PaneFacts {
  id: string;
  window: string;
  path: string;
  /** Its first process, and the name of the one in its foreground, if that was asked for. */
  pid: number;
  command?: string;
}

/** Undefined until tmux has been asked. Empty while there is no tmux to ask. */
export type PaneMap = ReadonlyMap<string, PaneFacts> | undefined;

/** The server's panes, for the providers that are about them. The daemon keeps it current while it is wanted. */
export class Panes {
  private readonly current = new BehaviorSubject<PaneMap>(new Map());
  private readonly wishes = new BehaviorSubject({ layout: 0, commands: 0 });

  readonly wanted$ = this.wishes.pipe(
    map(({ layout, commands }) => (commands > 0 ? 'commands' : layout > 0 ? 'layout' : undefined)),
    distinctUntilChanged(),
  );

  set(panes: PaneMap): void {
    this.current.next(panes);
  }

  /** `commands` costs tmux more at each look, so they are current only if asked for. */
  follow(wish: 'layout' | 'commands'): Observable<PaneMap> {
    const add = (count: number) =>
      this.wishes.next({ ...this.wishes.value, [wish]: this.wishes.value[wish] + count });
    return defer(() => {
      add(1);
      return this.current.pipe(finalize(() => add(-1)));
    });
  }
}

export const createPanes = () => new Panes();
