import type { Observable } from 'rxjs';
import type { Origin, Provider } from '../../../streams/runtime/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import type { Screen } from '../feature';

/** A job as tmux would run it for one pane. */
export interface Call {
  /** With its formats expanded. */
  command: string;
  /** The session's directory, where it runs. */
  directory: string;
  pane: string;
  panePath: string;
  /** Calls with the same key give the same text. */
  key: string;
  /** A format has put text into the command that the shell may take for code. */
  hasShellCode: boolean;
}

export interface RunOptions {
  /** A directory to put first in `PATH`. */
  path?: string;
  /** Ends the job after its first line. Some themes' scripts go on to sleep. */
  untilLine?: boolean;
  /** Makes the call's pane the one that the job's tmux commands are about. */
  inPane?: boolean;
  signal?: AbortSignal;
}

/** What a treatment can use while values are being published. */
export interface Tools {
  runtime: Runtime;
  screen: Screen;
  /** Runs a job that is safe to end at any time, and returns the line that tmux would take. */
  run: (call: Call, options?: RunOptions) => Promise<string>;
  /** Runs any job for as long as it takes, and emits each line that tmux would show. */
  start: (call: Call) => Observable<string>;
  /** Has tmux expand a format, with the time filled in. */
  expand: (format: string) => Promise<string>;
  /** One stream for this key, which goes on for a while after its last subscriber. */
  keep: <T>(key: string, source$: Observable<T>) => Observable<T>;
  /** `status-interval`. With 0, tmux runs a job only when something makes it redraw. */
  intervalMs: number;
}

export interface JobText extends Origin {
  text: string;
}

/** One way to give a job's text without tmux running it. */
export interface Treatment {
  kind: 'built-in' | 'on-change' | 'slowed';
  /** For `statusd jobs`, such as "runs when the network changes". */
  reason: string;
  /** Formats besides those in the command whose values the text depends on. */
  keys?: readonly string[];
  /** Throws `HandBack` unless this gives what the job gives. */
  check?(call: Call, tools: Tools): Promise<void>;
  /** How long until `check` is repeated. Undefined if `text` checks by itself. */
  recheckMs?: number;
  /** The published text is a format, which tmux must expand. */
  isExpanded?: boolean;
  /** A format that tmux expands in the job's place, or the text to publish. */
  text: string | ((call: Call, tools: Tools, visible$: Observable<boolean>) => Observable<JobText>);
}

/** The job must run in tmux. The message says why, and completes "stays with tmux: …". */
export class HandBack extends Error {}

/** statusd's text has turned out to be wrong, so the job is never adopted again. */
export class WrongGuess extends HandBack {}

/** A user's script or stored value can take a provider's name, and then says nothing about the job. */
export function builtInProvider({ catalog }: Runtime, name: string): Provider {
  const source = catalog.get(name);
  if (source?.origin !== 'builtin') throw new HandBack(`a script of yours has the name ${name}`);
  return source.provider;
}
