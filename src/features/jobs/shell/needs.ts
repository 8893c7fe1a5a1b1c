/** Something that a job's output depends on, and that statusd can watch without a process. */
export type InputSpec =
  /** A file's content, or the names in a folder. */
  | { kind: 'file'; path: string }
  | { kind: 'git'; path: string; readsTree: boolean }
  /** The size of a file system, in powers of `unit`. */
  | { kind: 'disk'; path: string; unit: number }
  /** The answer to a tmux command that changes nothing. */
  | { kind: 'tmux'; command: readonly string[] }
  | { kind: 'network' | 'hostname' };

/** What one call of a program needs. Its paths may be relative. */
export type Need =
  | InputSpec
  | { kind: 'stdin' }
  /** It prints changing numbers, as `uptime` does. */
  | { kind: 'meter' }
  /** It can treat some numbers differently from others. */
  | { kind: 'branch' }
  /** It looks for a program on `PATH`. */
  | { kind: 'lookup'; name: string };

/** A program or kernel file that prints changing numbers, such as `uptime` or `/proc/loadavg`. */
export interface Meter {
  name: string;
  args: readonly string[];
  zone?: string;
}
