import type { Send } from '../link/connection';
import { asWords, listPanes, PATH } from './list-panes';

const FIELDS = {
  id: 'pane_id',
  window: 'window_id',
  target: `${asWords('session_name')}:#{window_index}`,
  name: asWords('window_name'),
  isAutomatic: 'automatic-rename',
  path: PATH,
};

export interface NamedPane {
  id: string;
  window: string;
  /** Its window as a target, such as `work:2`. */
  target: string;
  /** Its window's name. */
  name: string;
  /** The user chose that name. */
  isNamed: boolean;
  path: string;
}

/** Asks tmux now. A pane that is in several sessions is listed once. */
export async function namedPanes(send: Send, only?: string): Promise<Map<string, NamedPane>> {
  const panes = new Map<string, NamedPane>();
  for (const { isAutomatic, ...pane } of await listPanes(send, FIELDS, only)) {
    if (!panes.has(pane.id)) panes.set(pane.id, { ...pane, isNamed: isAutomatic !== '1' });
  }
  return panes;
}

export async function findPane(send: Send, id: string): Promise<NamedPane> {
  const pane = (await namedPanes(send, id)).get(id);
  if (!pane) throw new Error(`there is no pane ${id}; \`tmux list-panes -a\` lists them`);
  return pane;
}
