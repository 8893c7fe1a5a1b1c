import { stateNamed } from '../../../streams/providers/mark/states';
import type { LinkState } from '../../tmux/link/state';
import { sendOnce } from '../../tmux/link/send-once';
import type { Server } from '../../tmux/link/server';
import { paneIn, pidIn, requiredTextIn, textIn } from '../../protocol/arguments';
import type { Request } from '../../daemon/api/serve';
import type { Marking, Tmux } from './marking';

export function tmuxOf({ server, link }: { server: Server | undefined; link: LinkState }): Tmux {
  if (!server) throw new Error('this daemon serves no tmux server; run `statusd start`');
  return { server, send: link.send ?? sendOnce(server) };
}

export async function markRequest(marking: Marking, tmux: Tmux, request: Request): Promise<object> {
  const [word, pane] = [requiredTextIn(request, 'state'), paneIn(request)];
  if (word === 'next') return { pane: await marking.goToNext(tmux, pane) };
  if (!pane) throw new Error('"pane" is missing');
  if (word === 'clear') marking.clear(pane);
  else {
    await marking.set(tmux, pane, {
      state: stateNamed(word),
      text: textIn(request, 'text') ?? '',
      pid: pidIn(request),
    });
  }
  return {};
}
