import { stateNamed } from '../../../streams/providers/mark/states';
import type { LinkState } from '../../tmux/link/state';
import { sendOnce } from '../../tmux/link/send-once';
import type { Server } from '../../tmux/link/server';
import { optional, paneId, pid, text } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import type { Marking, Tmux } from './marking';

export function tmuxOf({ server, link }: { server: Server | undefined; link: LinkState }): Tmux {
  if (!server) throw new Error('this daemon serves no tmux server; run `statusd start`');
  return { server, send: link.send ?? sendOnce(server) };
}

export function markRequest(marking: Marking, currentTmux: () => Tmux) {
  const entries = { state: text, pane: optional(paneId), text: optional(text), pid: optional(pid) };
  return defineRequest('mark', entries, async ({ state, pane, text = '', pid }) => {
    const tmux = currentTmux();
    if (state === 'next') return { pane: await marking.goToNext(tmux, pane) };
    if (!pane) throw new Error('"pane" is missing');
    if (state === 'clear') marking.clear(pane);
    else await marking.set(tmux, pane, { state: stateNamed(state), text, pid });
    return {};
  });
}
