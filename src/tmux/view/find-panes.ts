import { rowFormat, rowsOf, type Send } from '../link/connection';
import { ifAnySession, onOneLine } from '../link/quote';

const PANE = rowFormat('pane', 'pane_id', 'window_id', onOneLine('session_name'), 'window_index');

/** Asks tmux now. A name is like `work:2`. */
export async function listPanes(send: Send, only?: string) {
  const filter = only ? ['-f', `#{==:#{pane_id},${only}}`] : [];
  const lines = (await send([ifAnySession(['list-panes', '-a', ...filter, '-F', PANE])])).flat();
  return rowsOf('pane', lines).map(([id = '', window = '', ...name]) => ({
    id,
    window,
    name: name.join(':'),
  }));
}

export async function findPane(send: Send, id: string) {
  const [pane] = await listPanes(send, id);
  if (!pane) throw new Error(`there is no pane ${id}; \`tmux list-panes -a\` lists them`);
  return pane;
}
