import type { Observable } from 'rxjs';
import type { Clock } from '../../../streams/system/clock';
import type { Connection, Send } from './connection';
import type { LinkKind, LinkPolicy } from './kinds';
import type { Server } from './server';

/** As `statusd status` reports it. */
export interface LinkStatus {
  /** `waiting`: the server has no use for a link yet, as while it loads its config. */
  state: 'none' | 'connecting' | 'waiting' | 'parked' | 'attached' | 'gone';
  kind?: LinkKind;
  /** Leads the process group of the link's clients. */
  pid?: number;
  seat?: string;
  session?: string;
  /** Why the last attempt failed; or, once the link is gone, why that is. */
  error?: string;
  /** Why the default link is not in use. */
  fallback?: string;
}

export interface LinkState extends LinkStatus {
  /** Present while values should be published. */
  connection?: Connection;
  /** Present while the link can take the daemon's last commands, parked or not. */
  send?: Send;
}

export type Traffic = (direction: 'sent' | 'received', text: string) => void;

export interface LinkOptions {
  server: Server;
  /** This daemon replaces one that crashed, so it must not connect after a `statusd stop`. */
  isRestart: boolean;
  clock: Clock;
  /** Emits when a file changes, comes or goes. */
  watchFile: (path: string) => Observable<unknown>;
  /** Replays the latest. */
  policy$: Observable<LinkPolicy>;
  /** The user's config may have been sourced again, which can clear the link's hooks. */
  reloads$: Observable<unknown>;
  /** Makes a private folder for FIFOs, if it is not there, and names it. */
  folder: () => string;
  /** Clears the published values, since nothing keeps them current while the link is parked. */
  clear: (send: Send) => Promise<void>;
  traffic: Traffic;
  /** Gets the errors in the user's tmux config, which tmux hands to whoever sourced a file last. */
  onConfigErrors: (errors: string[]) => void;
}

/** What the link remembers from one connection to the next. */
export interface LinkHistory {
  /** A client has been attached to this server. */
  visited: boolean;
  /** The server has named this daemon as the one that publishes. */
  claimed: boolean;
  /** The number of links that ended because a batch got no answer. */
  stalls: number;
}
