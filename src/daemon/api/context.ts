import type { Observable } from 'rxjs';
import type { Server } from '../../tmux/link/server';
import type { Services } from '../services';
import type { Daemon, State } from '../wiring';
import type { Counts } from './router';

/** What request handlers can read, and what they can do to the daemon. */
export interface RequestContext
  extends Services, Pick<Daemon, 'runtime' | 'tmux' | 'applyTmuxSettings'> {
  socket: string;
  state$: Observable<State> & { value: State };
  counts: Counts;
  serve: (server: Server) => void;
  /** Reads the config and tmux's formats again. */
  reload: () => void;
  showMessage: (text: string) => void;
  onQuery: (directory: string) => void;
  stop: () => void;
  /** Gives up the socket and closes every connection, but keeps publishing. */
  leaveSocket: () => void;
}
