import { basename } from 'node:path';
import { urgencyOf, type Mark } from '../../../streams/providers/mark/states';
import type { Catalog } from '../../../streams/runtime/catalog';
import type { Clock } from '../../../streams/system/clock';
import { humanDuration } from '../../../streams/text/numbers';
import { dig, digNumber } from '../../../streams/text/json';
import type { Tmux } from '../../tmux/link/connection';
import { showMessage } from '../../tmux/publish/messages';
import { isLookingAt, readClients } from '../../tmux/link/clients';
import type { Finished } from '../shell/reports';
import { findPane, listPanes } from '../../tmux/view/find-panes';
import type { Marks } from './store';

function durationOf(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds}s`;
  return (
    humanDuration(seconds) + (seconds < 3600 ? ` ${String(seconds % 60).padStart(2, '0')}s` : '')
  );
}

/** What `statusd mark` and a finished command do to the marks. */
export class Marking {
  constructor(
    private readonly marks: Marks,
    private readonly catalog: Catalog,
    private readonly clock: Clock,
  ) {}

  clear(id: string): void {
    this.marks.drop((pane) => pane === id);
  }

  async set(tmux: Tmux, id: string, mark: Omit<Mark, 'at'>, unlessSeen = false): Promise<void> {
    const at = this.clock.now();
    const [pane, clients] = await Promise.all([findPane(tmux.send, id), readClients(tmux.send)]);
    const isSeen = clients.some((client) => isLookingAt(client, pane));
    if (isSeen && unlessSeen) return;
    this.marks.set(id, { ...mark, at });
    if (isSeen || mark.state === 'working' || dig(this.config(), 'notify') !== true) return;
    showMessage(tmux, clients, `${pane.name} ${mark.state}${mark.text && `: ${mark.text}`}`);
  }

  /** Marks the pane of a long command, unless the command has set a final mark itself. */
  async afterCommand(tmux: Tmux, { pane, status, ms, name }: Finished): Promise<void> {
    const own = this.marks.all().get(pane);
    const isSaid = own && own.state !== 'working' && own.at > this.clock.now() - ms;
    if (isSaid || ms <= (digNumber(this.config(), 'longerThan') || Infinity)) return;
    const text = `${basename(name)} ${durationOf(ms)}`.trim();
    await this.set(tmux, pane, { state: status === 0 ? 'done' : 'failed', text }, true);
  }

  /** Switches the caller's client to the most urgent other pane. Equally urgent panes take turns. */
  async goToNext(tmux: Tmux, from: string | undefined): Promise<string | null> {
    const [panes, clients] = await Promise.all([listPanes(tmux.send), readClients(tmux.send)]);
    const client = clients.find(({ pane }) => pane === from) ?? clients[0];
    if (!client) throw new Error('nobody is attached, so there is no one to take to a pane');
    const open = [...this.marks.all()].filter(([id]) => panes.some((pane) => pane.id === id));
    const byAge = open.sort(([, a], [, b]) => a.at - b.at);
    const here = byAge.findIndex(([id]) => id === client.pane);
    const inTurn = [...byAge.slice(here + 1), ...byAge.slice(0, Math.max(0, here))];
    const [[next] = []] = inTurn.sort(([, a], [, b]) => urgencyOf(b) - urgencyOf(a));
    if (next) await tmux.send([['switch-client', '-c', client.name, '-t', next]]);
    else showMessage(tmux, [client], here < 0 ? 'no pane is marked' : 'no other pane is marked');
    return next ?? null;
  }

  private config() {
    return this.catalog.builtIn('mark')?.config;
  }
}
