import type { Observable } from 'rxjs';
import type { Origin, Provider } from '../../../streams/runtime/provider';
import type { Runtime } from '../../../streams/runtime/runtime';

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
}

export interface RunOptions {
  /** A directory to put first in `PATH`. */
  path?: string;
  /** Ends the job after its first line. Some themes' scripts go on to sleep. */
  untilLine?: boolean;
  signal?: AbortSignal;
}

/** What a treatment can use while values are being published. */
export interface Tools {
  runtime: Runtime;
  /** Runs a command as tmux runs a job, and returns the line that tmux would take. */
  run: (call: Call, options?: RunOptions) => Promise<string>;
  /** Has tmux expand a format, with the time filled in. */
  expand: (format: string) => Promise<string>;
  /** `status-interval` in milliseconds, or its default if that is 0. */
  intervalMs: number;
}

export interface JobText extends Origin {
  text: string;
}

/** One way to give a job's text without tmux running it. */
export interface Treatment {
  kind: 'built-in' | 'on-change';
  /** For `statusd jobs`, such as "runs when the network changes". */
  reason: string;
  /** Formats besides those in the command whose values the text depends on. */
  keys?: readonly string[];
  /** Throws `HandBack` unless this gives what the job gives. */
  check(call: Call, tools: Tools): Promise<void>;
  /** How long until `check` is repeated. Undefined if `text` checks by itself. */
  recheckMs?: number;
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
