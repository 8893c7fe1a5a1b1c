import { fstatSync, statSync, writeSync } from 'node:fs';
import { attempt, codeOf } from '../../../streams/system/errors';
import { printable } from '../../../streams/text/printable';

export const EXIT = { ok: 0, none: 1, error: 2 } as const;

const STDOUT = 1;
const STDERR = 2;

/** Synchronous, so that a short command need not set up `process.stdout` at all. */
function writeAll(descriptor: number, text: string): void {
  for (let bytes = Buffer.from(text); bytes.length > 0;) {
    try {
      bytes = bytes.subarray(writeSync(descriptor, bytes));
    } catch (error) {
      // The reader closed the pipe, as `head` does.
      if (codeOf(error) === 'EPIPE') process.exit();
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export function write(text: string): void {
  writeAll(STDOUT, text);
}

export function print(...lines: string[]): void {
  write(lines.map((line) => `${line}\n`).join(''));
}

/** JSON leaves C1 controls bare, and a terminal would act on them. */
export function toJson(value: unknown, indent?: number): string {
  const escape = (character: string) =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u2028-\u202e]/g, escape);
}

/** `run-shell` throws stderr away, in tmux before 3.6, and shows stdout. */
function underRunShell(): boolean {
  const { TMUX, TMUX_PANE } = process.env;
  const discarded = () => fstatSync(STDERR).rdev === statSync('/dev/null').rdev;
  return Boolean(
    TMUX &&
    process.argv.includes('start') &&
    (!TMUX_PANE || fstatSync(STDOUT).isSocket()) &&
    attempt(discarded),
  );
}

export function printError(message: string): void {
  writeAll(underRunShell() ? STDOUT : STDERR, `statusd: ${printable(message)}\n`);
}
