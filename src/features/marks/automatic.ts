import { markConfigOf } from '../../../streams/providers/mark/settings';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { System } from '../../../streams/system/system';
import { isLookingAt } from '../../tmux/link/clients';
import type { Client } from '../../tmux/link/connection';
import { track, type Tracked } from './announced';
import type { Moment } from './idle';
import type { Marks } from './store';
import { scriptIn, titleReader } from './titles';

/** Marks panes from what their programs tell tmux: titles, progress reports and command events. */
export class AutomaticMarks {
  private tracked = new Map<string, Tracked>();
  private titles?: { rules: unknown; read: ReturnType<typeof titleReader> };

  constructor(
    private readonly store: Marks,
    private readonly catalog: Catalog,
    private readonly system: System,
  ) {}

  /** A result is marked only if none of `watchers` has seen it happen. */
  update({ at, panes }: Moment, watchers: readonly Client[]): void {
    const { store, tracked } = this;
    const { auto, titles = {}, longerThan = Infinity } = markConfigOf(this.catalog.builtIn('mark'));
    if (!auto) {
      this.forget();
      return;
    }
    this.tracked = new Map();

    const { kernel, warn } = this.system;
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

  forget(): void {
    this.tracked = new Map();
    this.store.drop((_, { isAutomatic }) => isAutomatic === true);
  }
}
