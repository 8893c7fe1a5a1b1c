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
 * Runs a job as tmux does: with no time limit, and showing each line as it comes. To end it, tmux
 * signals only its shell and closes its output. So a script finishes its work, and what it leaves
 * in the background goes on, which is how tmux-continuum saves.
 */
export function jobLines(processes: Processes, spec: ProcessSpec, { onStart, onExit }: RunCounter) {
  return new Observable<string>((subscriber) => {
    let unfinished: Buffer = Buffer.alloc(0);
    let lineCount = 0;
    let running: { target: () => number; release: () => void } | undefined;
    const fail = (error: unknown) => subscriber.error(error);
    function show(output: Buffer, isLast = false) {
      try {
        const line = lastLine(output);
        if (line || (isLast && lineCount === 0)) subscriber.next(line);
        lineCount += Number(line !== '');
      } catch (error) {
        fail(error);
      }
    }
    function release() {
      running?.release();
      running = undefined;
    }
    function stop() {
      attempt(() => running && process.kill(running.target(), 'SIGTERM'));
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
      isAbandoned: () => subscriber.closed,
      exit(cpuMs) {
        release();
        onExit(cpuMs);
      },
      close() {
        show(unfinished, true);
        subscriber.complete();
      },
      error: fail,
    };
    onStart();
    launch(spec, {}, events).then((pid) => {
      if (pid === undefined) return;
      // A job that keeps printing has no end to reach, so its whole process group gets the signal.
      const target = () => (lineCount > 1 ? -pid : pid);
      running = { target, release: processes.supervise(target) };
      subscriber.add(stop);
    }, fail);
  });
}
