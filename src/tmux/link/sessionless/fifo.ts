import { closeSync, constants, fstatSync, openSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, codeOf } from '../../../../streams/system/errors';
import { isRunning } from '../../../../streams/system/is-running';

const LONGEST_PAUSE_MS = 200;

/** A path for a new FIFO. Those of daemons that were killed are removed on the way. */
export function newFifoPath(folder: string, id: string): string {
  for (const name of readdirSync(folder)) {
    if (!isRunning(Number.parseInt(name))) attempt(() => rmSync(join(folder, name)));
  }
  return join(folder, id);
}

/**
 * Writes one whole file into a FIFO without ever blocking. The reader must be there first, since
 * what is written and closed before that is lost. Returns a function that gives up.
 */
export function feed(path: string, text: string, onDone: (error?: unknown) => void): () => void {
  let rest = Buffer.from(text);
  let descriptor: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  const stop = () => {
    clearTimeout(timer);
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  };
  function write(pause: number) {
    const before = rest.length;
    try {
      descriptor ??= openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
      // A regular file would keep the text, and tmux would then source it recursively.
      if (!fstatSync(descriptor).isFIFO()) throw new Error(`${path} is no longer a FIFO`);
      while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest));
      stop();
      onDone();
    } catch (error) {
      if (codeOf(error) === 'ENXIO' || codeOf(error) === 'EAGAIN') {
        const next = rest.length < before ? 1 : Math.min(LONGEST_PAUSE_MS, pause * 1.3);
        timer = setTimeout(write, next, next);
      } else {
        stop();
        onDone(error);
      }
    }
  }
  write(1);
  return stop;
}
