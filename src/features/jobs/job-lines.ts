import { Observable } from 'rxjs';
import { LIMITS } from '../../../streams/limits';
import { attempt } from '../../../streams/system/errors';
import { launch, type ChildEvents, type ProcessSpec } from '../../../streams/system/launch';
import type { Processes } from '../../../streams/system/processes';
import { lastLine } from './tmux-text';

/** Told of each run, for `statusd jobs`. */
export interface RunCounter {
  onStart: () => void;
  onExit: (cpuMs?: number) => void;
}

/**
 * Runs a job as tmux does: with no time limit, and showing each line as it comes. What the job
 * leaves in the background goes on, which is how tmux-continuum saves.
 */
export function jobLines(processes: Processes, spec: ProcessSpec, { onStart, onExit }: RunCounter) {
  return new Observable<string>((subscriber) => {
    let unfinished: Buffer = Buffer.alloc(0);
    let hasLine = false;
    let running: { group: number; release: () => void } | undefined;
    const fail = (error: unknown) => subscriber.error(error);
    function show(output: Buffer, isLast = false) {
      try {
        const line = lastLine(output);
        if (line || (isLast && !hasLine)) subscriber.next(line);
        hasLine ||= line !== '';
      } catch (error) {
        fail(error);
      }
    }
    function release() {
      running?.release();
      running = undefined;
    }
    function stop() {
      attempt(() => running && process.kill(-running.group, 'SIGTERM'));
      release();
    }
    const events: ChildEvents = {
      stdout(chunk) {
        const all = Buffer.concat([unfinished, chunk]);
        const end = Math.max(all.lastIndexOf('\n'), all.lastIndexOf('\r')) + 1;
        unfinished = all.subarray(end, end + LIMITS.valueBytes + 1);
        show(all.subarray(0, end));
      },
      stderr: () => undefined,
      exit: onExit,
      close() {
        release();
        show(unfinished, true);
        subscriber.complete();
      },
      error: fail,
    };
    onStart();
    launch(spec, {}, events).then((group) => {
      running = group === undefined ? undefined : { group, release: processes.supervise(group) };
      subscriber.add(stop);
    }, fail);
  });
}
