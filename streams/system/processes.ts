import { BehaviorSubject, Observable } from 'rxjs';
import type { Environment } from './directories';
import { attempt } from './errors';
import { describeSize, LIMITS } from '../limits';
import { outputDecoder } from '../text/decode';
import { splitLines } from '../text/lines';
import { printable } from '../text/printable';
import { launch, ProgramMissing, type ChildEvents, type ProcessSpec } from './launch';
import { Slots } from './slots';

const DEFAULT_TIMEOUT_MS = 10_000;
const STDERR_KEPT = 1000;
const MOST_FOR_ONE = 2;

export interface Run extends ProcessSpec {
  timeout?: number;
  limit?: number;
  signal?: AbortSignal;
  /** The user's script that this is. Scripts have a lane apart from the built-in providers. */
  script?: string;
  /** It stands in for one of tmux's `#()` jobs. Those have a lane too, so that no script delays them. */
  isJob?: boolean;
  onExit?: ChildEvents['exit'];
  /** Whose share of the built-in lane this takes. By default, the program's. */
  owner?: string;
  /** Takes the output as it comes, so that none of it is kept. */
  onOutput?: (chunk: Buffer) => void;
}

export interface Finished {
  status: number;
  stdout: string;
  bytes: Buffer;
  /** The end of stderr, which is where programs say what went wrong. */
  stderr: string;
}

type Splitter = (onLine: (line: string) => void, limit: number) => (chunk: string) => void;

type Ending = Pick<Finished, 'status' | 'stderr'>;

export function describeFailure({ status, stderr }: Ending): string {
  const reason = printable(stderr.trim());
  return `exited with status ${status}${reason ? `: ${reason}` : ''}`;
}

/** Every child leads a process group, and the whole group ends with it. */
export class Processes {
  readonly groups$ = new BehaviorSubject<readonly number[]>([]);
  private readonly supervised = new Set<() => number>();
  private readonly scripts = new Slots(LIMITS.scriptProcesses, MOST_FOR_ONE);
  private readonly jobs = new Slots(LIMITS.jobProcesses, LIMITS.jobProcesses / 2);
  private readonly builtIn = new Slots(LIMITS.builtInProcesses, MOST_FOR_ONE);

  constructor(private readonly env: Environment) {}

  run(command: Run): Promise<Finished> {
    const { timeout = DEFAULT_TIMEOUT_MS, limit = LIMITS.scriptOutputBytes, signal } = command;
    const { script, owner = command.file, onOutput } = command;
    // Whoever shows a script's error puts its name first.
    const failure = (what: string) => new Error(script ? what : `${command.file} ${what}`);
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const chunks: Buffer[] = [];
      let size = 0;
      let timer: NodeJS.Timeout | undefined;
      let kill: (() => void) | undefined;
      const finish = (outcome: Finished | Error) => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        kill?.();
        release();
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const abort = () => finish(failure('was cancelled'));
      const lane = command.isJob ? this.jobs : script ? this.scripts : this.builtIn;
      const release = lane.take(script ?? owner, () => {
        const late = () => finish(failure(`timed out after ${timeout / 1000} s`));
        timer = setTimeout(late, timeout);
        kill = this.start(command, {
          stdout(chunk) {
            size += chunk.length;
            if (onOutput) onOutput(chunk);
            else if (size <= limit) chunks.push(chunk);
            else {
              finish(failure(`printed more than the limit of ${describeSize(limit)}`));
            }
          },
          close(end) {
            const bytes = Buffer.concat(chunks);
            finish({ ...end, bytes, stdout: bytes.toString() });
          },
          error: finish,
        });
      });
      signal?.addEventListener('abort', abort);
    });
  }

  /** The output of a program that must succeed. */
  async output(command: Run): Promise<string> {
    const finished = await this.run(command);
    if (finished.status !== 0) throw new Error(`${command.file} ${describeFailure(finished)}`);
    return finished.stdout;
  }

  /** The output of a program that may be absent, or may have nothing to say. */
  async optionalOutput(command: Run): Promise<string | undefined> {
    try {
      const finished = await this.run(command);
      return finished.status === 0 ? finished.stdout : undefined;
    } catch (error) {
      if (error instanceof ProgramMissing) return undefined;
      throw error;
    }
  }

  /** The lines of a program that should keep running: its end is an error. It takes no slot. */
  lines(command: ProcessSpec, split: Splitter = splitLines): Observable<string> {
    return new Observable((subscriber) => {
      const take = split((line) => subscriber.next(line), LIMITS.scriptOutputBytes);
      const decode = outputDecoder();
      const feed = (chunk: string) => {
        try {
          take(chunk);
        } catch (error) {
          subscriber.error(error);
        }
      };
      let unfinished = false;
      return this.start(command, {
        stdout(chunk) {
          const text = decode(chunk);
          if (text) unfinished = !text.endsWith('\n');
          feed(text);
        },
        close(end) {
          if (unfinished) feed('\n');
          subscriber.error(new Error(describeFailure(end)));
        },
        error: (error) => subscriber.error(error),
      });
    });
  }

  /** If statusd stops before the returned function is called, it sends SIGTERM to this process or group. */
  supervise(target: () => number): () => void {
    this.supervised.add(target);
    return () => this.supervised.delete(target);
  }

  /** Ends a group that was started elsewhere along with the others. The result ends it sooner. */
  adopt(group: number): () => void {
    this.groups$.next([...this.groups$.value, group]);
    return () => {
      if (this.groups$.value.includes(group)) this.kill(group);
    };
  }

  killAll(): void {
    for (const group of this.groups$.value) this.kill(group);
    for (const target of this.supervised) attempt(() => process.kill(target(), 'SIGTERM'));
  }

  private start(
    command: ProcessSpec & Pick<Run, 'onExit'>,
    events: Pick<ChildEvents, 'stdout' | 'error'> & {
      close(end: Ending): void;
    },
  ): () => void {
    let group: number | undefined;
    let ended = false;
    let stderr = '';
    const end = () => {
      ended = true;
      if (group !== undefined) this.kill(group);
      group = undefined;
    };
    launch(command, this.env, {
      ...events,
      stderr: (chunk) => (stderr = (stderr + chunk.toString()).slice(-STDERR_KEPT)),
      exit(cpuMs) {
        end();
        command.onExit?.(cpuMs);
      },
      close: (status) => events.close({ status, stderr }),
    }).then((pid) => {
      group = pid;
      if (ended) end();
      else if (pid !== undefined) this.groups$.next([...this.groups$.value, pid]);
    }, events.error);
    return end;
  }

  private kill(group: number): void {
    attempt(() => process.kill(-group, 'SIGKILL'));
    this.groups$.next(this.groups$.value.filter((other) => other !== group));
  }
}
