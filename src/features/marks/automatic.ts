import { markConfigOf } from '../../../streams/providers/mark/settings';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { AgentFacts } from '../../../streams/runtime/marks';
import type { System } from '../../../streams/system/system';
import { isLookingAt } from '../../tmux/link/clients';
import type { Client } from '../../tmux/link/connection';
import { track, type Tracked } from './announced';
import { hasRung, type Moment } from './moment';
import type { Marks } from './store';
import { scriptIn, titleReader, type ReadTitle } from './titles';

const NO_RULES = {};

/** Marks panes from what their programs tell tmux: titles, progress reports and command events. */
export class AutomaticMarks {
  private tracked = new Map<string, Tracked>();
  private titles?: { rules: unknown; read: ReadTitle };

  constructor(
    private readonly store: Marks,
    private readonly catalog: Catalog,
    private readonly system: System,
  ) {}

  /** Reads a pane's title by the rules in the config. */
  readonly readTitle: ReadTitle = (pane, expected) => {
    const { titles = NO_RULES } = markConfigOf(this.catalog.builtIn('mark'));
    const { kernel, warn } = this.system;
    if (this.titles?.rules !== titles) {
      this.titles = {
        rules: titles,
        read: titleReader(titles, (one) => scriptIn(kernel, one), warn),
      };
    }
    return this.titles.read(pane, expected);
  };

  /** The agents that titles have named, by pane. */
  agents(): [string, AgentFacts][] {
    return [...this.tracked].flatMap(([id, { title }]) =>
      title?.agent ? [[id, title.agent]] : [],
    );
  }

  /** A result is marked only if none of `watchers` has seen it happen. */
  update(last: Moment | undefined, moment: Moment, watchers: readonly Client[]): void {
    const { store, tracked } = this;
    const { at, panes } = moment;
    const { auto, longerThan = Infinity } = markConfigOf(this.catalog.builtIn('mark'));
    if (!auto) {
      this.forget();
      return;
    }
    this.tracked = new Map();
    for (const [id, pane] of panes) {
      const before = tracked.get(id);
      const title = this.readTitle(pane, before?.title?.program);
      const facts = { now: at, longerThan, hasRung: !!title && hasRung(pane, last, moment) };
      const now = track(before, pane, title, facts);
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
