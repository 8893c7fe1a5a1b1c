import { rowFormat, rowsOf, type Send } from '../link/connection';
import { fromOneLine, ifAnySession, onOneLine } from '../link/quote';

const words = (variable: string) => `#{s/[\t\n]/ /:${variable}}`;
const PANE = rowFormat(
  'pane',
  'pane_id',
  'window_id',
  `${words('session_name')}:#{window_index}`,
  words('window_name'),
  onOneLine('pane_current_path'),
);

export interface NamedPane {
  id: string;
  window: string;
  /** Its window as a target, such as `work:2`. */
  target: string;
  /** Its window's name. */
  name: string;
  path: string;
}

/** Asks tmux now. A pane that is in several sessions is listed once. */
export async function listPanes(send: Send, only?: string): Promise<Map<string, NamedPane>> {
  const filter = only ? ['-f', `#{==:#{pane_id},${only}}`] : [];
  const lines = (await send([ifAnySession(['list-panes', '-a', ...filter, '-F', PANE])])).flat();
  const panes = new Map<string, NamedPane>();
  for (const [id = '', window = '', target = '', name = '', ...path] of rowsOf('pane', lines)) {
    if (!panes.has(id)) {
      panes.set(id, { id, window, target, name, path: fromOneLine(path.join('\t')) });
    }
  }
  return panes;
}

export async function findPane(send: Send, id: string): Promise<NamedPane> {
  const pane = (await listPanes(send, id)).get(id);
  if (!pane) throw new Error(`there is no pane ${id}; \`tmux list-panes -a\` lists them`);
  return pane;
}
