import { ConnectionClosed, type Send } from './connection';
import { commandText, type Command } from './quote';

/** Errors may come on another pipe than the replies, and so after them. */
const ERROR_LAG_MS = 50;
const PRINTS_NOTHING = /^(set-|refresh-client$)/;

interface Request {
  commands: readonly Command[];
  replies: string[][];
  /** It shared a batch that tmux could not parse, so it is retried in a batch of its own. */
  alone?: boolean;
  resolve: (replies: string[][]) => void;
  reject: (error: Error) => void;
}

export interface Transport {
  version: string;
  /** Has tmux run these lines, and then print `Requests.end`. */
  write(lines: string[]): void;
  /** Gets the lines of a batch that were no reply. */
  onOther?(lines: string[]): void;
}

let serial = 0;
/** Cheaper than `queueMicrotask`, which makes an async resource each time. */
const SETTLED = Promise.resolve();

/** tmux 3.4, alone among releases, puts a backslash before `$name` in all that it prints. */
export const unescapeDollars = (line: string, version: string) =>
  version === '3.4' ? line.replace(/\\(?=\$[A-Za-z_{])/g, '') : line;

/** A config error begins with a file and a line, or a file that could not be read. A hook's output does not. */
export const configErrorsIn = (lines: readonly string[]) =>
  lines.filter((line) => /^(.+:\d+|\/[^:]*): /.test(line));

const PRINT = commandText(['display-message', '-p']);

/** The commands as one line, with a delimiter printed after the last and after each that may print. */
function delimitedLine(commands: readonly Command[], delimiter: string): string {
  let line = '';
  commands.forEach((command, index) => {
    const name = command[0] ?? '';
    line += (index > 0 ? ' ; ' : '') + commandText(command);
    // Each extra command costs the server time, so a command that prints also prints its own delimiter.
    if (name === 'display-message' && command[1] === '-p' && command.length === 3) {
      line += `"\\n${delimiter} ${index}"`;
    } else if (index === commands.length - 1 || !PRINTS_NOTHING.test(name)) {
      line += ` ; ${PRINT} '${delimiter} ${index}'`;
    }
  });
  return line;
}

/**
 * Matches tmux's output with the commands that it answers, by having it print a delimiter after each.
 * One batch is under way at a time, and holds all the requests that were waiting, a line each.
 */
export class Requests {
  private readonly delimiter = `statusd-${process.pid}-${++serial}-${Math.random().toString(36).slice(2, 8)}`;
  /** A line of output that begins with this ends the batch. */
  readonly end = `${this.delimiter} end`;

  private waiting: Request[] = [];
  private inFlight?: Request[];
  private output: string[] = [];
  private errors: string[] = [];
  private unparsed = false;
  private closed = false;

  constructor(private readonly transport: Transport) {}

  readonly send: Send = (commands) =>
    new Promise((resolve, reject) => {
      if (this.closed) throw new ConnectionClosed('the link to tmux is closed');
      if (commands.length === 0) resolve([]);
      else if (this.waiting.push({ commands, replies: [], resolve, reject }) === 1) {
        // After every pending promise callback, so that the writes and the queries of one tick share a batch.
        void SETTLED.then(this.beginOnNextTick);
      }
    });

  receive(line: string): void {
    if (!line.startsWith(this.delimiter)) {
      this.output.push(unescapeDollars(line, this.transport.version));
      return;
    }
    const [, request, command] = line.split(' ');
    const replies = this.inFlight?.[Number(request)]?.replies;
    if (!replies) {
      this.finish();
      return;
    }
    while (replies.length < Number(command)) replies.push([]);
    replies.push(this.output.splice(0));
  }

  get isWaiting(): boolean {
    return this.inFlight !== undefined;
  }

  get lastError(): string | undefined {
    return this.errors.at(-1);
  }

  /** `unparsed` means that tmux could not parse the batch, so none of it has run. */
  receiveError(text: string, unparsed = false): void {
    this.errors.push(text);
    this.unparsed ||= unparsed;
  }

  /** Ends the batch. Whatever has not been answered by now has failed. */
  finish(): void {
    const failures = this.inFlight?.filter((one) => one.replies.length < one.commands.length);
    if (this.output.length > 0) this.transport.onOther?.(this.output.splice(0));
    if ((failures?.length ?? 0) <= this.errors.length || this.unparsed) this.settle();
    else setTimeout(() => this.settle(), ERROR_LAG_MS);
  }

  close(): void {
    this.closed = true;
    for (const { reject } of [...(this.inFlight?.splice(0) ?? []), ...this.waiting.splice(0)]) {
      reject(new ConnectionClosed('the link to tmux closed'));
    }
  }

  private readonly beginOnNextTick = () => process.nextTick(() => this.begin());

  private begin(): void {
    if (this.inFlight || this.waiting.length === 0) return;
    const batch = this.waiting.splice(0, this.waiting[0]?.alone ? 1 : Infinity);
    const lines: string[] = [];
    const writable = batch.filter(({ commands, reject }) => {
      try {
        return lines.push(delimitedLine(commands, `${this.delimiter} ${lines.length}`));
      } catch (error) {
        reject(error as Error);
        return false;
      }
    });
    if (lines.length === 0) {
      this.begin();
      return;
    }
    this.inFlight = writable;
    this.errors = [];
    this.unparsed = false;
    this.transport.write(lines);
  }

  private settle(): void {
    const batch = this.inFlight ?? [];
    this.inFlight = undefined;
    if (this.unparsed && batch.length > 1) {
      this.waiting.unshift(...batch.map((request) => ({ ...request, alone: true })));
    } else {
      for (const { commands, replies, resolve, reject } of batch) {
        if (replies.length === commands.length) resolve(replies);
        else reject(new Error(`tmux: ${this.errors.shift() ?? 'a command failed'}`));
      }
    }
    this.begin();
  }
}
