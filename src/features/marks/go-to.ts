import { sinceOf, urgencyOf, type MarkMap } from '../../../streams/runtime/marks';
import { readClients } from '../../tmux/link/clients';
import type { Client, Tmux } from '../../tmux/link/connection';
import { showMessage } from '../../tmux/publish/messages';
import { findPane, namedPanes } from '../../tmux/view/find-panes';

/** Where a command was run. In a popup it has a session, but no pane. */
interface Origin {
  pane?: string;
  session?: string;
}

async function clientAt({ send }: Tmux, origin: Origin): Promise<Client> {
  const clients = await readClients(send);
  const client =
    clients.find(({ pane }) => pane === origin.pane) ??
    clients.find(({ session }) => session === origin.session) ??
    clients[0];
  if (!client) throw new Error('nobody is attached, so there is no one to take to a pane');
  return client;
}

export async function goToPane(tmux: Tmux, id: string, origin: Origin): Promise<void> {
  const [client] = await Promise.all([clientAt(tmux, origin), findPane(tmux.send, id)]);
  await tmux.send([['switch-client', '-c', client.name, '-t', id]]);
}

/** Switches the caller's client to the most urgent other pane. Equally urgent panes take turns. */
export async function goToNext(tmux: Tmux, marks: MarkMap, origin: Origin): Promise<string | null> {
  const [client, panes] = await Promise.all([clientAt(tmux, origin), namedPanes(tmux.send)]);
  const byAge = [...marks]
    .filter(([id]) => panes.has(id))
    .sort(([, a], [, b]) => sinceOf(a) - sinceOf(b));
  const here = byAge.findIndex(([id]) => id === client.pane);
  const inTurn = [...byAge.slice(here + 1), ...byAge.slice(0, Math.max(0, here))];
  const [[next] = []] = inTurn.sort(([, a], [, b]) => urgencyOf(b) - urgencyOf(a));
  if (next) await tmux.send([['switch-client', '-c', client.name, '-t', next]]);
  else showMessage(tmux, [client], here < 0 ? 'no pane is marked' : 'no other pane is marked');
  return next ?? null;
}
