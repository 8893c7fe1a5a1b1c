import type { Json } from '../../streams/text/json';
import type { LinkStatus } from '../tmux/link/state';

/** What travels on the socket. docs/protocol.md describes it for other programs. */
export const PROTOCOL_VERSION = 1;

export interface Build {
  version: string;
  /** When its files were built or installed, which tells apart two builds of one version. */
  built: number;
}

export interface Answer {
  data: Json;
  age_ms: number;
  stale: boolean;
  source: string;
  /** Why the value is stale or incomplete. */
  warning?: string;
  /** If asked for: the provider's segment, in tmux's markup. */
  segment?: string;
}

export interface ListedEntry {
  key: string;
  path: string | null;
  age_ms: number;
  stale: boolean;
  /** If asked for: the value as tmux gets it. */
  drawn?: string;
}

export interface ProviderStatus {
  name: string;
  source: string;
  scope: string;
  fields: Readonly<Record<string, string>>;
  /** How many of its parts are running, over all directories. */
  running: number;
  /** What is wrong now. */
  errors: string[];
  last_error: { message: string; path: string | null; age_ms: number } | null;
}

export interface Failure {
  feature: string;
  message: string;
  age_ms: number;
}

export interface Status {
  pid: number;
  version: string;
  uptime_secs: number;
  socket: string;
  tmux: { socket: string; pid: number; version: string } | null;
  link: LinkStatus;
  published: string[];
  computing: ListedEntry[];
  cache_entries: number;
  active_watchers: number;
  file_watches: number;
  requests_total: number;
  providers: ProviderStatus[];
  config: { path: string; problems: string[] };
  warnings: string[];
  /** Features that have failed in the last minute. An older daemon sends none. */
  failures?: Failure[];
  log: string;
}

export interface Started {
  /** This daemon is older than the caller, or belongs to a server that has ended. */
  outdated: boolean;
  problems: string[];
  /** Problems that do not stop it from working. An older daemon sends none. */
  warnings?: string[];
}
