import { markConfigOf } from '../../../streams/providers/mark/settings';
import type { Mark, State } from '../../../streams/runtime/marks';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { Clock } from '../../../streams/system/clock';
import { isLookingAt, readClients } from '../../tmux/link/clients';
import type { Tmux } from '../../tmux/link/connection';
import { findPane } from '../../tmux/view/find-panes';
import type { FinishedCommand } from '../../protocol/shell-reports';
import { commandMark } from './command-mark';
import type { Marks } from './store';

/** What `statusd mark` and a finished command do to the marks. */
export class Marking {
  constructor(
    private readonly marks: Marks,
    private readonly catalog: Catalog,
    private readonly clock: Clock,
  ) {}

  /** Clears the mark if it is in one of these states, or in any if none is given. */
  clear(id: string, states: readonly State[]): void {
    this.marks.drop(
      (pane, { state }) => pane === id && (states.length === 0 || states.includes(state)),
    );
  }

  async set({ send }: Tmux, id: string, mark: Omit<Mark, 'at'>): Promise<void> {
    const at = this.clock.now();
    await findPane(send, id);
    this.marks.set(id, { ...mark, at });
  }

  /** Marks the hidden pane of a long command, unless the command has set a final mark itself. */
  async afterCommand({ send }: Tmux, command: FinishedCommand): Promise<void> {
    const at = this.clock.now();
    const { longerThan = Infinity } = markConfigOf(this.catalog.builtIn('mark'));
    const own = this.marks.explicit().get(command.pane);
    const isSaid = own && own.state !== 'working' && own.at > at - command.ms;
    if (isSaid || command.ms <= longerThan) return;
    const [pane, clients] = await Promise.all([findPane(send, command.pane), readClients(send)]);
    if (clients.some((client) => isLookingAt(client, pane))) return;
    this.marks.set(pane.id, { ...commandMark(command), at });
  }
}
