import type { TableSource } from '../../tmux/demand/tables';
import type { Pane } from '../../tmux/view/panes';
import type { PartSize } from './fit';
import type { Placement } from './shapes';

/** A part as it is now. Each list of formats has one for each look. */
export interface PartState extends PartSize {
  short: readonly string[];
  full: readonly string[];
  /** Text that the formats name and that differs between panes, by its key in the table. */
  texts?: Readonly<Record<string, string>>;
}

/** Where a part is listed. */
export interface Position extends Placement {
  /** Among the parts of both sides. */
  index: number;
  /** Its colour while it is neither yellow nor red. */
  color: string;
}

export interface Part {
  name: string;
  /** It describes the pane's directory. */
  isLocal?: boolean;
  /** It is drawn only after the prefix key. */
  needsPrefix?: boolean;
  /** Its format for each look until the daemon has fitted the line, as in the first frame after an attach. */
  unfitted: readonly string[];
  /** Gives its state, for a part that the daemon draws. Null where it does not apply. */
  source?: TableSource<PartState | null>;
  /** Gives its state, for a part that depends on nothing but the pane. */
  stateIn?: (pane: Pane | undefined) => PartState | null;
  /** A server-wide part's texts, by key. They can change at each tick, while its state seldom does. */
  texts?: TableSource<Readonly<Record<string, string>>>;
  /** Its format shows seconds, so the line must be redrawn each second. */
  showsSeconds?: boolean;
  /** The slots in its state's formats, each with the format that gives its number. */
  slots?: Readonly<Record<string, string>>;
  /** For a part that is never dropped: formats for when it may be drawn, and for its cells then. */
  reserved?: { condition: string; cells: string };
}
